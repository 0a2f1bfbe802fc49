import { join } from 'node:path';
import { mapConcurrent } from 'leasehold/core';
import { openService } from 'leasehold/service';
import { createTestPlatform, freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';
import { shop } from './service.ts';

const SERVICE = join(import.meta.dirname, 'service.ts');
const GATEWAY = join(import.meta.dirname, '../../../../../apps/gateway/src/main.ts');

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

  async function start(file: string, more: NodeJS.ProcessEnv = {}) {
    const port = await freePort();
    const program = await startProgram({
      command: process.execPath,
      args: ['--conditions=source', file],
      env: { ...env, ...more, LEASEHOLD_SERVICE_PORT: `${port}` },
      ready: port,
    });
    bench.onEnd(() => program.stop());
    return { pid: program.pid!, url: `http://127.0.0.1:${port}` };
  }
  const [streaming, other] = [await start(SERVICE), await start(SERVICE)];
  const gateway = await start(GATEWAY, { LEASEHOLD_SERVICES: `shop=${streaming.url}` });
  const token = (tenant: number, subject: string) =>
    platform.token({ subject, roles: ['admin'], tenant: ids[tenant]! });
  return { streaming, other, gateway, token };
}
