import { join } from 'node:path';
import { mapConcurrent } from 'leasehold/core';
import { openService } from 'leasehold/service';
import { createTestPlatform } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';
import { GATEWAY, processStarter } from '../../harness/start-process.ts';
import { shop } from './service.ts';

const SERVICE = join(import.meta.dirname, 'service.ts');

/** Two instances of a service, and a gateway that leads to the first. Each has a process, and each tenant a token. */
export async function startInstances(bench: Bench, tenants: number) {
  const platform = await createTestPlatform();
  bench.onEnd(() => platform.close());
  const env = await platform.environment(shop.name);
  const ids = Array.from({ length: tenants }, (_, n) => `t${n}`);
  const opened = await openService(shop, { env });
  await opened.tenancy.migrate();
  await mapConcurrent(ids, 4, (id) => opened.tenancy.tenants.provision({ id, isolation: 'column' }));
  await opened.close();

  const start = processStarter(bench, env);
  const [streaming, other] = [await start(SERVICE), await start(SERVICE)];
  const gateway = await start(GATEWAY, { LEASEHOLD_SERVICES: `shop=${streaming.url}` });
  const token = (tenant: number, subject: string) =>
    platform.token({ subject, roles: ['admin'], tenant: ids[tenant]! });
  return { streaming, other, gateway, token };
}
