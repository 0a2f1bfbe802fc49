import type { Filter } from 'leasehold/http';
import { currentScope } from 'leasehold/tenancy';
import Type from 'typebox';
import { serviceError } from '../errors.ts';
import { defineSetting } from '../settings/define-setting.ts';
import type { Settings } from '../settings/live-settings.ts';

export const serviceTokensSetting = defineSetting({
  name: 'service-tokens',
  description: 'Where a service\'s token may enter a tenant: on any route, or on those that name the role "service".',
  schema: Type.Enum(['any-route', 'named-routes']),
  default: 'any-route',
});

/** None of a user's code runs in these, and the gateway is the process that strangers reach. */
export const NEVER_ENTER = ['gateway', 'control'];

/** A service's token is an operator's, so two headers take it into any tenant. Released programs may rely on that. */
export function confineServiceTokens(settings: Pick<Settings, 'get'>): Filter {
  return (request) => {
    const { principal } = request;
    if (!principal?.operator || !principal.roles.includes('service') || principal.roles.includes('operator')) return;
    if (!currentScope()) return;
    const { url: route, config } = request.routeOptions;
    const isPlatform = NEVER_ENTER.includes(principal.subject);
    if (!isPlatform && typeof config.access === 'object' && config.access.roles?.includes('service')) return;
    const refused = isPlatform || settings.get(serviceTokensSetting) === 'named-routes';
    request.log.warn({ actor: principal.subject, route, refused }, "A service's token is outside the services' routes");
    if (!refused) return;
    throw serviceError(
      'token-out-of-scope',
      isPlatform
        ? `The token of ${principal.subject} enters no tenant.`
        : `A service's token enters a tenant only on a route whose access names the role "service".`,
    );
  };
}
