import type { Wiring } from './services/service-environment.ts';
import type { StackInfo } from './stack.ts';
import type { Started } from './start-parts.ts';

export function describeStack(started: Started, wiring: Wiring, operatorToken: string): StackInfo {
  const services: StackInfo['services'] = {};
  for (const plan of wiring.plans) {
    const { name } = plan.app;
    const instance = { url: plan.url, pid: started.services.find((service) => service.plan === plan)?.readyPid };
    services[name] ??= { ...instance, databaseUrl: wiring.databases.get(name)?.request, instances: [] };
    services[name].instances.push(instance);
  }
  const pids = started.kafka?.pids;
  return {
    url: services.gateway!.url,
    operatorToken,
    kafka: [...wiring.brokers],
    services,
    servers: { postgres: { pid: started.postgres?.pid }, kafka: { pid: pids?.[0], pids } },
  };
}
