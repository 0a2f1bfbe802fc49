import { createValkeyStore, flowProtection, FlowRules, type FlowProtectionOptions } from 'leasehold/http';
import { defineSetting } from '../settings/define-setting.ts';
import type { Host } from './host.ts';

export const flowSetting = defineSetting({
  name: 'flow',
  description: 'Rate limits, concurrency limits, circuit breakers, load shedding, and allow and deny lists.',
  schema: FlowRules,
  default: {},
});

type Parts = Pick<Host, 'app' | 'environment' | 'logger' | 'settings'>;

/** Applies the live setting `flow` to every request. */
export async function protectFlow(
  service: string,
  tenantOf: FlowProtectionOptions['tenantOf'],
  parts: Parts,
): Promise<void> {
  await parts.app.register(flowProtection, {
    rules: (tenant) => parts.settings.get(flowSetting, tenant),
    tenantOf,
    store: await connectStore(service, parts),
  });
}

async function connectStore(service: string, { app, environment, logger }: Parts) {
  const url = environment.optional('LEASEHOLD_VALKEY_URL');
  if (url === undefined) return undefined;
  const whenDown = environment.oneOf('LEASEHOLD_VALKEY_WHEN_DOWN', ['local', 'allow', 'refuse']);
  const timeout = environment.optional('LEASEHOLD_VALKEY_TIMEOUT');
  // A request passes the gateway and a service under the same rules, so in common buckets it would count twice.
  const store = await createValkeyStore({ url, whenDown, timeout, logger, keyPrefix: `leasehold:flow:${service}:` });
  app.addHook('onClose', async () => store.close());
  return store;
}
