import type { TSchema } from 'typebox';

/** One route of a contract. It has the form of Fastify's route options, so the callee spreads it into `app.route`. */
export interface ContractRoute {
  /** The HTTP method. */
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** The path within the service, with `:name` for each parameter. */
  readonly url: string;
  /** The route's schemas, and whatever else its OpenAPI operation takes, such as `summary`. */
  readonly schema: {
    /** The parameters of the path. */
    readonly params?: TSchema;
    /** The parameters of the query. */
    readonly querystring?: TSchema;
    /** The JSON body. */
    readonly body?: TSchema;
    /** The answers, by status. A caller checks a successful one against its schema. */
    readonly response?: Readonly<Record<number | string, TSchema>>;
    /** Whatever else describes the route. A client ignores it. */
    readonly [other: string]: unknown;
  };
}

/** The routes that a service offers to other services. */
export interface Contract<Routes extends Record<string, ContractRoute> = Record<string, ContractRoute>> {
  /** The name of the service that serves them. */
  readonly service: string;
  /** Each becomes a method of the client, under its name. */
  readonly routes: Routes;
}

/**
 * Declares routes once, in a lib that both the callee and its callers import.
 * @example
 * ```ts
 * const inventory = defineContract({
 *   service: 'inventory',
 *   routes: {
 *     countItems: { method: 'GET', url: '/count', schema: { response: { 200: Type.Object({ count: Type.Integer() }) } } },
 *   },
 * });
 * app.route({ ...inventory.routes.countItems, handler: async () => ({ count: 3 }) });
 * ```
 */
export function defineContract<Routes extends Record<string, ContractRoute>>(
  contract: Contract<Routes>,
): Contract<Routes> {
  return contract;
}
