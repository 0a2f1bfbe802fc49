import { join } from 'node:path';
import { createRepository, crudStorage } from 'leasehold/crud';
import { createTokenSigner, generateSigningKey } from 'leasehold/http';
import { withTenant } from 'leasehold/tenancy';
import { createTestTenancy, freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { drive, type Operation } from '../harness/drive.ts';
import { httpClient, type Send } from '../harness/http-client.ts';
import { idOf, PARTIES } from './crud/shop.ts';
import { Plain, Tracked } from './history/parts.ts';
import type { ServerPlan } from './history/server.ts';

const ROWS = 1000;
const ROUNDS = { rounds: 9, roundMs: 500 };

const fill = (table: string) => `
  insert into public.${table} (tenant_id, id, sku, name, daily_rate, stock, notes, available_from, cost_price)
  select tenant, ('00000000-0000-7000-8000-' || lpad(to_hex(n), 12, '0'))::uuid, 'SKU-' || n, 'Cordless drill ' || n,
    12.5, 0, 'With two batteries and a case.', '2030-01-31', 99.9
  from leasehold.residents, generate_series(0, ${ROWS - 1}) n;`;

/** What a history costs an update, and that it costs the service's other entities nothing. */
export default async function history(bench: Bench): Promise<void> {
  const ids = Array.from({ length: bench.size(20, 2) }, (_, at) => `t${at}`);
  const app = await createTestTenancy({
    server: await bench.postgres(),
    entities: [Plain, Tracked],
    storage: [crudStorage],
    tenants: Object.fromEntries(ids.map((id) => [id, 'column' as const])),
  });
  bench.onEnd(() => app.close());
  const owner = app.router.at({ datasource: 'main', login: 'owner' });
  await owner.session((session) => session.script(`${fill('plain')} ${fill('tracked')} analyze`));

  const { privateJwk, jwks } = generateSigningKey();
  const signer = createTokenSigner({ privateJwk, ...PARTIES });
  const tokens = await Promise.all(ids.map((tenant) => signer.sign({ subject: 'ann', roles: ['admin'], tenant })));
  async function start(hasHistory: boolean): Promise<Send> {
    const plan: ServerPlan = { hasHistory, port: await freePort(), datasource: app.datasource, jwks };
    const args = ['--conditions=source', join(import.meta.dirname, 'history/server.ts')];
    const env = { PLAN: JSON.stringify(plan) };
    const program = await startProgram({ command: process.execPath, args, env, ready: plan.port });
    bench.onEnd(() => program.stop());
    return httpClient(bench, plan.port);
  }
  const [without, send] = await Promise.all([start(false), start(true)]);

  let [changes, tracked] = [0, 0];
  const next = (isTracked: boolean) => {
    tracked += Number(isTracked);
    return { at: ++changes % ids.length, id: idOf(0, (changes * 37) % ROWS), values: { stock: changes } };
  };
  const patching =
    (call: Send, path: string): Operation =>
    () => {
      const { at, id, values } = next(path === 'trackeds');
      return call(`/${path}/${id}`, tokens[at]!, JSON.stringify(values), 'PATCH');
    };
  const contenders = {
    'no history in the service': patching(without, 'plains'),
    'no history on the entity': patching(send, 'plains'),
    'with history': patching(send, 'trackeds'),
  };
  for (const [at, each] of Object.values(contenders).entries())
    await drive(each, 16, bench.size(at ? 2000 : 4000, 100));
  const targets = { 'no history on the entity': 0.95, 'with history': 0.7 };
  await bench.compare({ name: 'Update over HTTP', unit: 'requests/s', contenders, targets, ...ROUNDS });

  const updating = (entity: typeof Plain): Operation => {
    const repository = createRepository(app.tenancy, entity);
    return () => {
      const { at, id, values } = next(entity === Tracked);
      return withTenant(ids[at]!, () => repository.update(id, values), { actor: 'ann', correlationId: `r${changes}` });
    };
  };
  await bench.compare({
    name: 'Update by a repository',
    contenders: { 'no history': updating(Plain), 'with history': updating(Tracked) },
    targets: { 'with history': 0.7 },
    ...ROUNDS,
  });

  const sql = 'select count(*)::int as count from leasehold.changes where old_row is not null';
  const { count } = (await owner.query<{ count: number }>(sql)).rows[0]!;
  if (count !== tracked) throw new Error(`${tracked} updates left ${count} entries.`);
}
