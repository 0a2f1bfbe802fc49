import type { FastifyInstance, FastifyReply, FastifyRequest, onRequestHookHandler } from 'fastify';
import { principalOf, type Principal } from 'leasehold/http';
import { requireScope, withScope, type Scope, type Tenancy } from 'leasehold/tenancy';
import { crudError } from '../errors.ts';
import type { View } from '../exposure/view.ts';
import { describeChanges } from '../openapi/describe-changes.ts';
import type { Group } from '../openapi/model-extension.ts';
import { chooseViews } from './choose-views.ts';
import { readChangesOptions } from './changes-options.ts';
import { OpenStreams } from './open-streams.ts';
import { audienceOf } from './view/audience.ts';
import { requireRulesFollowed } from './view/deciding-rows.ts';

declare module 'fastify' {
  interface FastifyInstance {
    /** @internal Whether control has suspended a tenant that the catalog may still have as active. */
    isSuspending?: (tenant: string) => boolean;
  }
}

/** Connecting again passes every filter anew, and spreads the streams over instances that have started since. */
const LONGEST_STREAM_MS = 30 * 60_000;

const streamsByServer = new WeakMap<object, Map<Tenancy, OpenStreams>>();

interface GroupOptions {
  readonly tenancy: Tenancy;
  readonly changes?: unknown;
  readonly feature?: object;
}

/** Adds a group's `GET /changes`. */
export function serveChanges(app: FastifyInstance, group: Group, all: readonly View[], options: GroupOptions): void {
  const { tenancy, feature } = options;
  const { heartbeatMs, ...limits } = readChangesOptions(options.changes);
  const views = all.filter(({ model, verbs }) => model.history && verbs.has('read'));
  if (views.length === 0) {
    throw crudError(
      'model-invalid',
      "A CRUD group's changes need a model that it reads, and whose entity has history.",
    );
  }
  const clash = all.find(({ path }) => path === 'changes');
  if (clash) throw clash.model.invalid("has the path of the group's changes. Give it another with expose.");
  for (const view of views) requireRulesFollowed(tenancy, view, group.roles);

  const streams = streamsOf(app, tenancy);
  const gate = feature && app.featureGate!(feature);
  app.get('/changes', {
    // It would never end.
    exposeHeadRoute: false,
    config: { access: { roles: group.roles }, swaggerTransform: (route) => describeChanges(group, views, route) },
    async handler(request, reply) {
      const [principal, scope] = [principalOf(request), requireScope()];
      const chosen = chooseViews(views, request.url);
      const { life } = await tenancy.locate(scope.tenant);
      const stamp = { life, generation: 'any', time: Date.now() } as const;
      const reader = {
        response: reply.raw,
        audience: await audienceOf(tenancy, group, chosen, principal),
        scope,
        stamp,
        isOperator: principal.operator,
        endsAt: endOf(principal),
        heartbeatMs,
        hasFeature: gate ? () => passes(gate, scope, request, reply) : always,
      };
      await streams.open(reply, reader, request.headers['last-event-id']?.toString().trim() || undefined, limits);
    },
  });
}

function streamsOf(app: FastifyInstance, tenancy: Tenancy): OpenStreams {
  const known = streamsByServer.get(app.server) ?? new Map<Tenancy, OpenStreams>();
  const streams = known.get(tenancy) ?? new OpenStreams(tenancy, app.isSuspending ?? (() => false));
  if (!known.has(tenancy)) app.addHook('onClose', () => streams.settled());
  streamsByServer.set(app.server, known.set(tenancy, streams));
  return streams;
}

function endOf({ claims }: Principal): number {
  // A principal that a filter of the application has made may have no expiry.
  const expiresAt = typeof claims.exp === 'number' ? claims.exp * 1000 : Infinity;
  return Math.min(expiresAt, Date.now() + LONGEST_STREAM_MS * (1 - Math.random() / 2));
}

const always = () => true;

function passes(gate: onRequestHookHandler, scope: Scope, request: FastifyRequest, reply: FastifyReply): boolean {
  let passed = false;
  withScope(scope, () => gate.call(request.server, request, reply, (refusal) => (passed = !refusal)));
  return passed;
}
