import { join } from 'node:path';
import { crudStorage } from 'leasehold/crud';
import { createRouter } from 'leasehold/datasource';
import { createTokenSigner, generateSigningKey } from 'leasehold/http';
import { createTestTenancy, freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { drive, type Operation } from '../harness/drive.ts';
import { httpClient, type Send } from '../harness/http-client.ts';
import { peerFolder } from '../harness/peer-folder.ts';
import type { ServerPlan } from './crud/server.ts';
import { fill, idOf, Item, PARTIES, plainTable } from './crud/shop.ts';

const BATCH_ROWS = 10_000;

/** Over HTTP, with a token, on 200 tenants of 1,000 rows. Each contender has a process and a table of its own. */
export default async function crud(bench: Bench): Promise<void> {
  const [tenants, rows] = bench.size([200, 1000], [10, 100]);
  const { privateJwk, jwks } = generateSigningKey();
  const signer = createTokenSigner({ privateJwk, ...PARTIES });
  const ids = Array.from({ length: tenants }, (_, at) => `t${at}`);
  const tokens = await Promise.all(ids.map((tenant) => signer.sign({ subject: 'ann', roles: ['admin'], tenant })));
  const datasources = await prepare(bench, ids, rows);

  async function start(kind: ServerPlan['kind'], path = '/items', page = path) {
    const plan: ServerPlan = { kind, port: await freePort(), datasource: datasources[kind], jwks };
    const args = ['--conditions=source', join(import.meta.dirname, 'crud/server.ts')];
    const program = await startProgram({
      command: process.execPath,
      args,
      env: { PLAN: JSON.stringify(plan) },
      ready: plan.port,
    });
    bench.onEnd(() => program.stop());
    return { send: httpClient(bench, plan.port), path, page };
  }
  peerFolder('platformatic');
  const servers = {
    'hand-written Fastify and pg': await start('handWritten'),
    'tuned, with no isolation': await start('tuned'),
    Leasehold: await start('leasehold'),
    'Platformatic DB': await start('platformatic', '/item/', '/item/?limit=20&orderby.id=asc'),
    MikroORM: await start('mikroOrm'),
  };

  let made = 0;
  const newItem = () => ({ sku: `NEW-${made++}`, name: 'Cordless drill', price: '12.50', stock: 3 });
  const works: Record<string, (server: (typeof servers)['Leasehold'], tenant: number, n: number) => Promise<string>> = {
    Get: ({ send, path }, tenant, n) => send(join(path, idOf(tenant, (n * 37) % rows)), tokens[tenant]!),
    'Page of 20': ({ send, page }, tenant) => send(page, tokens[tenant]!),
    Insert: ({ send, path }, tenant) => send(path, tokens[tenant]!, JSON.stringify(newItem())),
  };
  for (const [name, work] of Object.entries(works)) {
    const contenders: Record<string, Operation> = {};
    for (const [label, server] of Object.entries(servers)) {
      const answered = (await work(server, 1, 0)).split('Cordless drill').length - 1;
      if (answered !== (name === 'Page of 20' ? 20 : 1))
        throw new Error(`${label} answered "${name}" with ${answered} rows.`);
      contenders[label] = (_, n) => work(server, n % tenants, n);
      await drive(contenders[label], 16, bench.size(2500, 200));
    }
    const [, tuned, ours, platformatic, orm] = await bench.compare({
      name,
      unit: 'requests/s',
      contenders,
      targets: { Leasehold: name === 'Insert' ? 0.9 : 0.85 },
      rounds: 11,
    });
    bench.versus(`${name}: Leasehold over the tuned server`, ours!, tuned!, 0.9);
    bench.versus(`${name}: Leasehold over Platformatic DB`, ours!, platformatic!, 1);
    if (name !== 'Insert') bench.versus(`${name}: Leasehold over MikroORM`, ours!, orm!, 3);
  }
  await batches(bench, servers.Leasehold.send, tokens[0]!, newItem);
}

async function batches(bench: Bench, send: Send, token: string, newItem: () => object): Promise<void> {
  const single = () => send('/items', token, JSON.stringify(newItem()));
  async function batch(): Promise<number> {
    const body = JSON.stringify(Array.from({ length: BATCH_ROWS }, newItem));
    const startedAt = performance.now();
    await send('/items/batch', token, body);
    return (BATCH_ROWS * 1000) / (performance.now() - startedAt);
  }
  await bench.compare({
    name: 'Loading rows through the API',
    unit: 'rows/s',
    contenders: {
      'one at a time': { round: (milliseconds) => drive(single, 1, milliseconds) },
      '16 at a time': single,
      'in a batch of 10,000': { round: batch },
    },
    targets: { 'in a batch of 10,000': 20 },
    rounds: 5,
  });
}

async function prepare(bench: Bench, ids: readonly string[], rows: number) {
  const server = await bench.postgres();
  const tenants = Object.fromEntries(ids.map((id) => [id, 'column' as const]));
  const ours = await createTestTenancy({ server, entities: [Item], storage: [crudStorage], tenants });
  await Promise.all([ours.tenancy.close(), ours.router.close()]);

  const admin = createRouter({ datasources: { admin: { url: server.adminUrl } }, pool: { slowQuery: 0 } });
  const run = (database: string, sql: string) =>
    admin.at({ datasource: 'admin', database }).session((session) => session.script(sql));
  const filled = (table: string) => fill(table, ids.length, rows);
  const at = (pathname: string, username = 'postgres') => ({
    url: Object.assign(new URL(server.adminUrl), { pathname, username }).href,
  });
  await run(new URL(ours.adminUrl).pathname.slice(1), filled('item'));
  await run('postgres', 'create database platformatic');
  // It serves a row by its id only where that is the whole primary key, and would want all required columns in each new row.
  await run(
    'platformatic',
    `${plainTable('item', 'primary key (id)')} alter table item ${['tenant_id', 'version', 'created_at', 'updated_at'].map((column) => `alter ${column} drop not null`).join()}; create index on item (tenant_id, id); ${filled('item')}`,
  );
  await run(
    'postgres',
    `${plainTable('plain_item')} ${filled('plain_item')} ${plainTable('orm_item')} ${filled('orm_item')}
     ${plainTable('tuned_item')} ${filled('tuned_item')}
     create role orm login password '${new URL(server.adminUrl).password}'; grant all on orm_item to orm;
     alter table orm_item enable row level security, alter tenant_id set default current_setting('app.tenant');
     create policy tenant on orm_item using (tenant_id = current_setting('app.tenant'));`,
  );
  await run('postgres', 'checkpoint');
  await admin.close();
  return {
    leasehold: ours.datasource,
    handWritten: at('postgres'),
    tuned: at('postgres'),
    mikroOrm: at('postgres', 'orm'),
    platformatic: at('platformatic'),
  };
}
