import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { mapConcurrent } from 'leasehold/core';
import { createRouter } from 'leasehold/datasource';
import { openService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform, freePort, startProgram, type TestPlatform } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';
import { httpClient } from '../../harness/http-client.ts';
import { fill, idOf } from '../crud/shop.ts';
import { shop, type Usage } from './service.ts';

export const BUDGET = 50;
const ROWS = 20;

export type Fleet = Awaited<ReturnType<typeof prepareFleet>>;

/** Services with many tenants: for each column tenant, a tenth of a schema tenant and a fiftieth of a database tenant. */
export async function prepareFleets(bench: Bench, columnTenants: readonly number[]): Promise<Fleet[]> {
  const [{ adminUrl }, { brokers }] = await Promise.all([bench.postgres(), bench.kafka()]);
  Object.assign(process.env, { LEASEHOLD_TEST_POSTGRES_URL: adminUrl, LEASEHOLD_TEST_KAFKA_BROKERS: brokers.join() });
  const platform = await createTestPlatform({
    LEASEHOLD_DATABASE_BUDGET: `${BUDGET}`,
    LEASEHOLD_KAFKA_PARTITIONS: '6',
  });
  const admin = createRouter({ datasources: { admin: { url: adminUrl } } });
  const flush = (state: 'on' | 'off') =>
    admin.db.session(async (session) => {
      for (const sql of ['checkpoint', `alter system set fsync = ${state}`, 'select pg_reload_conf()'])
        await session.script(sql);
    });
  // Flushing would make the set-up take many minutes.
  await flush('off');
  const fleets = [];
  for (const count of columnTenants) fleets.push(await prepareFleet(bench, platform, count));
  await flush('on');
  await admin.close();
  execFileSync('sync');
  return fleets;
}

async function prepareFleet(bench: Bench, platform: TestPlatform, columns: number) {
  const name = `shop${columns}`;
  const env = { ...(await platform.environment(name)), LEASEHOLD_TOPIC_PREFIX: `${name}.` };
  const ids = Array.from({ length: columns + columns / 10 + columns / 50 }, (_, at) => `t${at}`);
  console.error(`Provisioning ${ids.length} tenants`);
  const service = await openService(shop(name), { env });
  const { tenancy, router } = service;
  await tenancy.migrate();
  // The rows that provisioning a column tenant writes, in bulk.
  const seed = `
    insert into leasehold.tenants (id, isolation, status, datasource, schema_name)
      select 't' || n, 'column', 'active', 'home', 'public' from generate_series(0, ${columns - 1}) n;
    insert into leasehold.residents select id, schema_name from leasehold.tenants;
    ${fill('public.item', columns, ROWS)}`;
  await router.at({ datasource: 'home', login: 'owner' }).session((session) => session.script(seed));
  await mapConcurrent([...ids.entries()].slice(columns), 3, async ([at, id]) => {
    await tenancy.tenants.provision({ id, isolation: at < columns + columns / 10 ? 'schema' : 'database' });
    const sql = `insert into item (id, sku, name, price, stock) select id, id, 'Drill', 1, 1 from unnest($1::uuid[]) id`;
    await withTenant(id, () => tenancy.db.query(sql, [Array.from({ length: ROWS }, (_, row) => idOf(at, row))]));
  });
  await service.close();
  const tokens = await mapConcurrent(ids, 4, (tenant) => platform.token({ subject: 'ann', roles: ['admin'], tenant }));

  const port = await freePort();
  const send = httpClient(bench, port);
  return {
    label: `${ids.length.toLocaleString('en')} tenants`,
    columns,
    tenants: ids.length,
    /** Resolves to the seconds until it listens. */
    async start(): Promise<number> {
      const startedAt = performance.now();
      const args = ['--conditions=source', '--expose-gc', join(import.meta.dirname, 'service.ts'), name];
      const program = await startProgram({
        command: process.execPath,
        args,
        env: { ...env, LEASEHOLD_SERVICE_PORT: `${port}` },
        ready: port,
      });
      bench.onEnd(() => program.stop());
      return (performance.now() - startedAt) / 1000;
    },
    get: (tenant: number, n: number) => send(`/items/${idOf(tenant, n % ROWS)}`, tokens[tenant]!),
    add: (tenant: number) =>
      send(
        '/items',
        tokens[tenant]!,
        JSON.stringify({ sku: crypto.randomUUID(), name: 'Saw', price: '1.00', stock: 1 }),
      ),
    usage: async (collected = false) => JSON.parse(await send(collected ? '/usage?collected' : '/usage', '')) as Usage,
  };
}

/** Visits all of `count` tenants evenly, in no order that a cache could use. */
export function scatter(count: number): () => number {
  let turn = 0;
  return () => (turn++ * 7919) % count;
}
