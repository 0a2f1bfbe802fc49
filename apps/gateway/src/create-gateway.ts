import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { Filter } from 'leasehold/http';
import { createHost, type Environment, type Host } from 'leasehold/service';
import { HEALTH, openBalancer, type Balancer } from '#service-internal';
import { consoleSignIn } from './console-sign-in.ts';
import { addCorsHeaders, answerPreflights } from './cors.ts';
import { createProxy, notFound } from './proxy/proxy-plugin.ts';
import { corsSetting, proxySetting, routesSetting } from './settings.ts';
import { servicesHealthRoute } from './services-health-route.ts';
import { webConsole } from './web-console.ts';

const NAME = 'gateway';

/** Joins the proxy, CORS and the console to a host. Call `listen()` on the result. */
export async function createGateway(env: NodeJS.ProcessEnv = process.env): Promise<Host> {
  const host = await createHost({
    name: NAME,
    env,
    settings: [routesSetting, corsSetting, proxySetting],
    server: { trustProxy: env.LEASEHOLD_TRUSTED_PROXIES?.trim() || false },
    beforeFilters: (app, settings) => addCorsHeaders(app, () => settings.get(corsSetting)),
  });
  const { app, settings, environment } = host;
  try {
    const proxy = createProxy({
      balancer: await startBalancer(host),
      routes: () => settings.get(routesSetting),
      rules: () => settings.get(proxySetting),
    });
    app.filters.add({ name: 'cors', after: 'request-id', run: answerPreflights });
    app.filters.add({ name: 'own-metrics', after: 'authorization', run: hideOwnMetrics });
    consoleSignIn(app, host.consoleClient);
    await app.register(webConsole, { root: consoleFolder(environment) });
    await app.register(proxy);
    return host;
  } catch (error) {
    await host.stop();
    throw error;
  }
}

/** The gateway's port is the public one, so its own metrics are for operators only. */
const hideOwnMetrics: Filter = ({ routeOptions, principal }) => {
  if (routeOptions.url === '/metrics' && !principal?.operator) throw notFound();
};

async function startBalancer({ app, control, environment, health, logger, metrics }: Host): Promise<Balancer> {
  // Gateways register too, and a route to one would be a loop.
  const { balancer, close } = await openBalancer({ control, environment, logger }, (service) => service !== NAME);
  app.addHook('onClose', close);

  const count = (state: string) =>
    [...balancer.list()].map(([service, all]) => ({
      service,
      value: all.filter((one) => one.health === state).length,
    }));
  servicesHealthRoute(app, balancer);
  health.add('services', {
    problems: () => count('ready').flatMap(({ service, value }) => (value > 0 ? [] : `No ${service} is ready.`)),
  });
  metrics.gauges({ gateway_instances: { help: 'Instances behind the gateway.', labels: ['upstream', 'health'] } }, () =>
    HEALTH.flatMap((state) =>
      count(state).map(({ service, value }) => ({
        name: 'gateway_instances' as const,
        labels: { upstream: service, health: state },
        value,
      })),
    ),
  );
  return balancer;
}

function consoleFolder(environment: Environment): string {
  const given = environment.optional('LEASEHOLD_CONSOLE_DIR');
  if (given !== undefined) return resolve(given);
  return join(dirname(createRequire(import.meta.url).resolve('leasehold/package.json')), 'apps/console/dist');
}
