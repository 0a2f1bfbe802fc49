import { freePort } from 'leasehold/testing';
import { stackError } from '../errors.ts';
import type { StackOptions } from '../stack.ts';
import type { App } from './discover-apps.ts';

export interface InstancePlan {
  app: App;
  /** `billing`, then `billing-2` and so on. */
  label: string;
  port: number;
  url: string;
}

async function gatewayPort(wanted: number | undefined): Promise<number> {
  const port = await freePort(wanted || undefined);
  if (!wanted || port === wanted) return port;
  const reason = wanted < 1024 ? 'is taken, or needs root' : 'is taken';
  throw stackError(
    'stack-port-taken',
    `Port ${wanted} ${reason}. Stop what uses it, or set LEASEHOLD_PORT to another.`,
  );
}

export async function planInstances(apps: App[], { port, instances = 1 }: StackOptions): Promise<InstancePlan[]> {
  const entrance = await gatewayPort(port);
  const plans: InstancePlan[] = [];
  for (const app of apps) {
    const isGateway = app.name === 'gateway';
    const count = isGateway ? 1 : typeof instances === 'number' ? instances : (instances[app.name] ?? 1);
    for (let number = 1; number <= count; number++) {
      const port = isGateway ? entrance : await freePort();
      plans.push({
        app,
        label: number === 1 ? app.name : `${app.name}-${number}`,
        port,
        url: `http://127.0.0.1:${port}`,
      });
    }
  }
  return plans;
}
