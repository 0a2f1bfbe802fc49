import fastifyPlugin from 'fastify-plugin';
import type { AuthOptions } from './auth/auth-options.ts';
import { authentication } from './auth/authentication.ts';
import { authorization, checkAccessRule, type Access } from './auth/authorization.ts';
import type { Principal } from './auth/principal.ts';
import { FilterChain } from './filters/filter-chain.ts';
import type { Filters } from './filters/filter.ts';
import { requestId } from './filters/request-id.ts';
import { runFilters } from './filters/run-filters.ts';
import { keepTicksFast } from './keep-ticks-fast.ts';
import { boundRequests, type BoundOptions } from './overload/bound-requests.ts';
import { keepDeadlines, noteDeadline } from './overload/deadline.ts';
import { endEventStreams } from './overload/end-event-streams.ts';
import { sendNotFound, sendProblem } from './problems/send-problem.ts';

declare module 'fastify' {
  interface FastifyInstance {
    /** The steps that every request passes before its body is read. */
    filters: Filters;
  }
  interface FastifyRequest {
    /** The verified caller. Only on a public route can there be none. */
    principal: Principal | undefined;
  }
  interface FastifyContextConfig {
    /** Who may call the route. The default is any verified token. */
    access?: Access;
    /** For a wildcard route: what flow rules, metrics and traces call a request. Keep to a bounded set of names. */
    routeName?: (request: FastifyRequest) => string;
  }
}

/** What the plugin `http` takes. */
export interface HttpOptions extends BoundOptions {
  /** Who issues tokens. Without it no token is accepted, and only a filter of your own can set `request.principal`. */
  auth?: AuthOptions | readonly AuthOptions[];
  /** False leaves the app's own error and not-found handlers in place. */
  problems?: boolean;
}

/** The filter chain, authentication, closed-by-default routes and problem responses, for any Fastify app. */
export const http = fastifyPlugin<HttpOptions>(
  async (app, { auth, problems = true, ...bounds }) => {
    const chain = new FilterChain({
      'request-id': requestId,
      authentication: authentication(auth, app.log),
      tenant: undefined,
      'rate-limit': undefined,
      authorization,
      datasource: undefined,
    });
    app.decorate('filters', chain);
    app.decorateRequest('principal', undefined);
    keepDeadlines(app);
    keepTicksFast();
    app.addHook('onRoute', checkAccessRule);
    app.addHook('onRequest', (request, reply, done) => {
      noteDeadline(request);
      runFilters(request.is404 ? chain.unrouted : chain.routed, request, reply, done);
    });
    boundRequests(app, bounds);
    endEventStreams(app);
    if (problems) app.setErrorHandler(sendProblem).setNotFoundHandler(sendNotFound);
  },
  { name: 'leasehold-http', fastify: '5.x' },
);
