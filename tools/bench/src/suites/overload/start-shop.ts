import { join } from 'node:path';
import { createRouter } from 'leasehold/datasource';
import { openService } from 'leasehold/service';
import { createTestPlatform, testPostgres } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';
import { GATEWAY, processStarter } from '../../harness/start-process.ts';
import { shop } from './service.ts';

/** A service and the gateway, each in a process. The tenants `t0` and `t1` share the service's database. */
export async function startShop(bench: Bench) {
  const platform = await createTestPlatform();
  bench.onEnd(() => platform.close());
  const env = await platform.environment(shop.name);
  const opened = await openService(shop, { env });
  await opened.tenancy.migrate();
  for (const id of ['t0', 't1']) await opened.tenancy.tenants.provision({ id, isolation: 'column' });
  await opened.close();

  const { pathname } = new URL(env.LEASEHOLD_DATABASE_URL!);
  const url = Object.assign(new URL((await testPostgres()).adminUrl), { pathname }).href;
  const admin = createRouter({ datasources: { admin: { url } }, pool: { slowQuery: 0 } });
  bench.onEnd(() => admin.close());

  const start = processStarter(bench, env);
  const service = await start(join(import.meta.dirname, 'service.ts'));
  const gateway = await start(GATEWAY, { LEASEHOLD_SERVICES: `shop=${service.url}` });
  const token = (tenant: string) => platform.token({ subject: 'ann', roles: ['admin'], tenant });
  return { platform, start, service, gateway, admin: admin.db, heavy: await token('t0'), neighbour: await token('t1') };
}
