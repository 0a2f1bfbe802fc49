import type { Contract, ContractRoute } from 'leasehold/http';
import type { FetchResponse, ParamsOption, RequestBodyOption } from 'openapi-fetch';
import type { Static, TSchema } from 'typebox';
import type { CallOptions, ClientOptions } from './call-options.ts';

/** A part of the input. It can be left out if its schema requires nothing. */
type Part<Name extends string, Schema> = Schema extends TSchema
  ? object extends Static<Schema>
    ? { [Key in Name]?: Static<Schema> }
    : { [Key in Name]: Static<Schema> }
  : unknown;

type SchemaOf<Schemas, Key extends string> = Schemas extends Record<Key, infer Schema> ? Schema : undefined;

type RouteInput<Schemas> = Part<'params', SchemaOf<Schemas, 'params'>> &
  Part<'query', SchemaOf<Schemas, 'querystring'>> &
  Part<'body', SchemaOf<Schemas, 'body'>>;

type Successes<Responses> = {
  [Status in keyof Responses & (number | string)]: `${Status}` extends '204'
    ? undefined
    : `${Status}` extends `2${string}`
      ? Static<Responses[Status] & TSchema>
      : never;
}[keyof Responses & (number | string)];

type RouteAnswer<Schemas> = Schemas extends { response: infer Responses } ? Successes<Responses> : unknown;

type Arguments<Input, Fallback> = object extends Input
  ? [input?: Input, options?: CallOptions<Fallback>]
  : [input: Input, options?: CallOptions<Fallback>];

/** A method for each route of a contract. It takes `{ params, query, body }`, and resolves to the answer's body. */
export type ContractClient<Routes extends Record<string, ContractRoute>> = {
  readonly [Name in keyof Routes]: <Fallback = never>(
    ...given: Arguments<RouteInput<Routes[Name]['schema']> & object, Fallback>
  ) => Promise<RouteAnswer<Routes[Name]['schema']> | Fallback>;
};

type Operation = Record<string | number, unknown>;

type OperationAt<Item, Method extends string> = Item extends Record<Method, infer Found> ? Found : never;

type PathsWith<Paths, Method extends string> = {
  [Path in keyof Paths & string]: Paths[Path] extends Record<Method, object> ? Path : never;
}[keyof Paths & string];

type OperationAnswer<Found> = Extract<
  FetchResponse<Found & Operation, object, 'application/json'>,
  Record<'data', unknown>
>['data'];

type OpenApiMethod<Paths, Method extends string> = <Path extends PathsWith<Paths, Method>, Fallback = never>(
  path: Path,
  ...given: Arguments<
    ParamsOption<OperationAt<Paths[Path], Method>> & RequestBodyOption<OperationAt<Paths[Path], Method>>,
    Fallback
  >
) => Promise<OperationAnswer<OperationAt<Paths[Path], Method>> | Fallback>;

/** `GET`, `POST`, `PUT`, `PATCH` and `DELETE`. Each takes a path and `{ params, body }`, and resolves to the answer's body. */
export type OpenApiClient<Paths> = {
  readonly [Method in ContractRoute['method']]: OpenApiMethod<Paths, Lowercase<Method>>;
};

/** Makes typed clients of other services. Make them in `setup`, and keep them. */
export interface Clients {
  /** A client of the routes in a contract. It checks each answer against the contract's schema. */
  fromContract<Routes extends Record<string, ContractRoute>>(
    contract: Contract<Routes>,
    options?: ClientOptions,
  ): ContractClient<Routes>;
  /** A client of all of a service's routes. `Paths` is the type that `openapi-typescript` writes from its document. */
  fromOpenApi<Paths extends object>(service: string, options?: ClientOptions): OpenApiClient<Paths>;
}
