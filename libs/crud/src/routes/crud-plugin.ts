import type { FastifyInstance, FastifyPluginAsync, onRequestHookHandler, RouteOptions } from 'fastify';
import { suggest } from 'leasehold/core';
import { strictValidation } from 'leasehold/http';
import { PLATFORM_TENANT, withTenant, type Tenancy } from 'leasehold/tenancy';
import { within } from '#core-internal';
import { crudError } from '../errors.ts';
import { viewsOf } from '../exposure/create-views.ts';
import type { Exposure, Verb } from '../exposure/expose.ts';
import type { View } from '../exposure/view.ts';
import { historyEndpoints } from '../history/history-endpoints.ts';
import { idempotency } from '../idempotency/idempotency-plugin.ts';
import { LIMITS } from '../limits.ts';
import type { ChangesOptions } from '../live/changes-options.ts';
import { serveChanges } from '../live/serve-changes.ts';
import { modelsOf } from '../model/define-model.ts';
import type { Entity } from '../model/row-types.ts';
import { describeEndpoint } from '../openapi/describe-endpoint.ts';
import type { Group } from '../openapi/model-extension.ts';
import { readParameters } from '../query/parameters.ts';
import { parseQueryString } from '../query/query-text.ts';
import { runOperation } from '../repository/run-operation.ts';
import { isLarge, jsonBytes } from '../values/rows-json.ts';
import { explainLateError } from '../write/constraint-errors.ts';
import { actionEndpoints } from './action-endpoints.ts';
import { bulkEndpoints } from './bulk-endpoints.ts';
import { csvImport, neitherJsonNorCsv, parseCsvBodies, TAKES_CSV } from './csv-forms.ts';
import type { Endpoint } from './endpoint.ts';
import { yieldingToNamedPaths } from './named-paths.ts';
import { readEndpoints } from './read-endpoints.ts';
import { writeEndpoints } from './write-endpoints.ts';

declare module 'fastify' {
  interface FastifyInstance {
    /** @internal Makes the hook that refuses tenants without a feature. Only a service has the settings for that. */
    featureGate?: (feature: object) => onRequestHookHandler;
  }
}

/** One group of routes. Fastify's own `prefix` says where it is served. */
export interface CrudOptions {
  /** The tenancy that has the models' entities. */
  tenancy: Tenancy;
  /** A caller needs one of them. */
  roles: readonly string[];
  /** What the group serves: whole entities, or what `expose` leaves of them. Relations lead only to these. */
  models: readonly (Entity | Exposure)[];
  /** The verbs of the models that name none. The default is all but `history` and `eraseHistory`. */
  verbs?: readonly Verb[];
  /** Adds `/item/page`, `/item/save` and the like beside the REST routes. */
  actionRoutes?: boolean;
  /** Adds `GET /changes`: server-sent events for the models that the group reads, and whose entities have `history`. */
  changes?: boolean | ChangesOptions;
  /** A boolean setting of the service. A tenant for which it is not true gets 403 `feature-disabled` on every route. */
  feature?: {
    /** The setting's name. */
    readonly name: string;
    /** Whether tenants have the feature where no value is set. */
    readonly default: boolean;
  };
  /** The group's name in the OpenAPI document. The default is its prefix. */
  name?: string;
}

const OPTIONS = 'tenancy roles models verbs actionRoutes changes feature name prefix logLevel logSerializers'.split(
  ' ',
);

/** Serves one group of models, under Fastify's `prefix`. Register `http` and `tenantScope` before it. */
export const crud: FastifyPluginAsync<CrudOptions> = async (app, options) => {
  const { tenancy, roles, models, verbs, actionRoutes = false } = options;
  if (!app.hasDecorator('filters')) {
    throw crudError('model-invalid', "Nothing would check a CRUD group's roles. Register leasehold/http before it.");
  }
  if (!(roles?.length > 0)) throw crudError('model-invalid', 'A CRUD group needs roles: a list of who may use it.');
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) throw crudError('model-invalid', `A CRUD group has no option "${unknown}".${suggest(unknown, OPTIONS)}`);
  if (options.feature !== undefined) {
    if (!app.featureGate)
      throw crudError('model-invalid', "A CRUD group's feature is a setting, so it needs a service.");
    app.addHook('onRequest', app.featureGate(options.feature));
  }
  await app.register(strictValidation);
  parseCsvBodies(app);
  await app.register(idempotency, { tenancy });

  const { prefix } = app;
  const group = { name: options.name ?? prefix.replace(/\/:\w+/g, '').slice(1), prefix, roles };
  const views = viewsOf(tenancy, models, verbs);
  if (options.changes) serveChanges(app, group, views, options);
  for (const view of views) {
    requireCreatable(view);
    const rest = [...readEndpoints(view), ...writeEndpoints(view), ...bulkEndpoints(view), ...historyEndpoints(view)];
    const served = [...rest, ...(actionRoutes ? actionEndpoints(view, rest) : [])].filter(({ verb }) =>
      view.verbs.has(verb),
    );
    for (const endpoint of served) addRoute(app, group, view, yieldingToNamedPaths(view, endpoint, served));
  }
  // The OpenAPI document needs the columns' real types before any request has asked for them.
  app.addHook('onReady', async () => {
    const reading = withTenant(PLATFORM_TENANT, () => modelsOf(tenancy).inspect()).catch((err: unknown) =>
      tenancy.logger.warn({ err }, 'CRUD could not read its tables from the catalog. The first request will.'),
    );
    // Fastify fails the whole start over a hook that takes too long, as this one may with a thousand tables.
    const { pluginTimeout } = app.initialConfig;
    await (pluginTimeout ? within(0.8 * pluginTimeout, reading) : reading);
  });
};

// The operations check their own input, for the repository's callers too. Schemas only describe it, and are made when
// the OpenAPI document is first asked for.
const checkNothing: RouteOptions['validatorCompiler'] = () => () => true;

const ROUTE = { isRoute: true };

function addRoute(app: FastifyInstance, group: Group, view: View, endpoint: Endpoint): void {
  const reads = endpoint.verb === 'read' || endpoint.verb === 'history';
  app.route({
    method: endpoint.method,
    url: endpoint.url,
    bodyLimit: endpoint.batch ? LIMITS.batchBodyBytes : LIMITS.bodyBytes,
    validatorCompiler: checkNothing,
    config: {
      access: { roles: group.roles },
      idempotent: !reads,
      reads,
      ...(endpoint.csv === csvImport && TAKES_CSV),
      swaggerTransform: (route) => describeEndpoint(group, view, endpoint, route),
    },
    handler(request, reply) {
      const access = { view, caller: request.principal };
      if (endpoint.csv?.applies(request, reply))
        return endpoint.csv.handle(access, request, reply.code(endpoint.status));
      // `?version=3` on a write must not look as if it had been honoured.
      if (!reads) readParameters(parseQueryString(request.url), endpoint.parameters ?? []);
      return runOperation(view.model, () => endpoint.handle(access, request, reply.code(endpoint.status)), ROUTE);
    },
    preSerialization(_request, reply, answer, done) {
      // If the answer is then refused, its problem comes this way too, as text.
      const serialize = (payload: unknown) => (typeof payload === 'string' ? payload : jsonBytes(payload));
      if (isLarge(answer)) reply.serializer(serialize as (payload: unknown) => string);
      done(null, answer);
    },
    errorHandler(error) {
      if (endpoint.csv === csvImport && error.code === 'media-type-unsupported') throw neitherJsonNorCsv();
      throw explainLateError(view, error, endpoint.verb.startsWith('delete'));
    },
  });
}

/** Otherwise every create would fail, and name no field that the caller could send. */
function requireCreatable({ model, verbs, writable, owner }: View): void {
  if (model.hooks.beforeCreate || !(verbs.has('create') || verbs.has('createMany') || verbs.has('upsert'))) return;
  const given = [owner, ...[...writable.values()].map(({ field }) => field)];
  const missing = [...model.fields.values()].find((field) => field.required && !given.includes(field));
  if (!missing) return;
  throw model.invalid(
    `needs ${missing.name} in a new row, and the group cannot write it. ` +
      'List it in write, give it a default, set it in a beforeCreate hook, or leave out the verbs that create.',
  );
}
