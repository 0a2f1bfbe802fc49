import { join } from 'node:path';
import { crudStorage } from 'leasehold/crud';
import { createTokenSigner, generateSigningKey } from 'leasehold/http';
import { createTestTenancy, freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { drive, type Operation } from '../harness/drive.ts';
import { httpClient } from '../harness/http-client.ts';
import { idOf, PARTIES } from './crud/shop.ts';
import { entities } from './rules/desk.ts';
import type { ServerPlan } from './rules/server.ts';

const ROWS = 1000;
const ROLES = { 'own rows': 'owner', 'teams in the token': 'agent', 'teams in a table': 'member' };

/** Every `step`th row is Ann's and her team's, and the others are Bob's and his team's. */
const fill = (table: string, tenant: string, rows: number, step: number) => `
  insert into public.${table} (tenant_id, id, title, team, created_by)
  select '${tenant}', ('00000000-0000-7000-8000-' || lpad(to_hex(n), 12, '0'))::uuid, 'Printer ' || n, who, who
  from generate_series(0, ${rows - 1}) n, lateral (values (case n % ${step} when 0 then 'ann' else 'bob' end)) v (who);`;

const REMARKS =
  'insert into public.remark (tenant_id, id, title, ticket_id) select tenant_id, id, title, id from public.ticket';

/** What row rules cost a request, and whether a caller who sees few rows pays for the others. */
export default async function rules(bench: Bench): Promise<void> {
  const many = bench.size(1_000_000, 20_000);
  const ids = Array.from({ length: bench.size(20, 2) }, (_, at) => `t${at}`);
  const tenants = Object.fromEntries([...ids, 'small', 'large'].map((id) => [id, 'column' as const]));
  const app = await createTestTenancy({ server: await bench.postgres(), entities, storage: [crudStorage], tenants });
  bench.onEnd(() => app.close());
  const run = (sql: string) =>
    app.router.at({ datasource: 'main', login: 'owner' }).session((session) => session.script(sql));
  await run(`${ids.map((id) => fill('plain', id, ROWS, 2) + fill('ticket', id, ROWS, 2)).join('')}
    ${REMARKS};
    insert into public.member (tenant_id, subject, team)
    select tenant, who, who from leasehold.residents, unnest(array['ann', 'bob']) who; analyze`);

  const { privateJwk, jwks } = generateSigningKey();
  const signer = createTokenSigner({ privateJwk, ...PARTIES });
  const sign = (tenant: string, role: string, subject = 'ann') =>
    signer.sign({ subject, roles: [role], attributes: { teams: [subject] }, tenant });
  async function start(hasRules: boolean) {
    const plan: ServerPlan = { hasRules, port: await freePort(), datasource: app.datasource, jwks };
    const args = ['--conditions=source', join(import.meta.dirname, 'rules/server.ts')];
    const env = { PLAN: JSON.stringify(plan) };
    const program = await startProgram({ command: process.execPath, args, env, ready: plan.port });
    bench.onEnd(() => program.stop());
    return httpClient(bench, plan.port);
  }
  const [without, send] = await Promise.all([start(false), start(true)]);

  const setUps = [
    { label: 'no rules in the service', send: without, path: '/plains', role: 'agent' },
    { label: 'no rules on the entity', send, path: '/plains', role: 'agent' },
    { label: 'all rows', send, path: '/tickets', role: 'admin' },
    ...Object.entries(ROLES).map(([label, role]) => ({ label, send, path: '/tickets', role })),
    { label: 'rows whose parent is seen', send, path: '/remarks', role: 'agent' },
  ];
  const works = { Get: (n: number) => `/${idOf(0, (n * 74) % ROWS)}`, 'Page of 20': () => '' };
  for (const [name, rest] of Object.entries(works)) {
    const contenders: Record<string, Operation> = {};
    for (const { label, send: call, path, role } of setUps) {
      const tokens = await Promise.all(ids.map((id) => sign(id, role)));
      const answered = (await call(path + rest(0), tokens[0]!)).split('Printer').length - 1;
      if (answered !== (name === 'Get' ? 1 : 20)) throw new Error(`${label} answered "${name}" with ${answered} rows.`);
      contenders[label] = (_, n) => call(path + rest(n), tokens[n % tokens.length]!);
      await drive(contenders[label], 16, bench.size(call === without ? 2500 : 600, 100));
    }
    const targets = Object.fromEntries(
      setUps.slice(1).map(({ label, path }) => [label, path === '/plains' ? 0.95 : 0.85]),
    );
    await bench.compare({ name, unit: 'requests/s', contenders, targets, rounds: 5, roundMs: 300 });
  }

  // The foreign key is checked once for all rows, which is much quicker than for each.
  const key = 'constraint remark_ticket_id_foreign';
  await run(`${fill('ticket', 'small', 100, 1)} ${fill('ticket', 'large', many, many / 100)}
    alter table public.remark drop ${key}; ${REMARKS} where tenant_id in ('small', 'large'); analyze public.ticket, public.remark;
    alter table public.remark add ${key} foreign key (tenant_id, ticket_id) references public.ticket (tenant_id, id)`);
  const contenders: Record<string, Operation> = {};
  const page = async (tenant: string, role: string, path = '/tickets'): Promise<Operation> => {
    const token = await sign(tenant, role);
    const { total } = JSON.parse(await send(`${path}?page=1`, token)) as { total: number };
    if (total !== 100) throw new Error(`${role} sees ${total} rows of ${tenant}.`);
    return () => send(`${path}?page=1`, token);
  };
  for (const role of ['admin', ...Object.values(ROLES)]) {
    const token = await sign('large', role, 'bob');
    await drive(() => send('/tickets', token), 16, 200);
  }
  contenders['of 100'] = await page('small', 'agent');
  for (const [label, role] of Object.entries(ROLES))
    contenders[`of ${many.toLocaleString('en')}, ${label}`] = await page('large', role);
  const targets = Object.fromEntries(
    Object.keys(contenders)
      .slice(1)
      .map((label) => [label, 0.5]),
  );
  await bench.compare({ name: 'Seeing 100 rows', unit: 'requests/s', contenders, targets, rounds: 5, roundMs: 300 });

  const bob = await sign('large', 'agent', 'bob');
  await drive(() => send('/remarks', bob), 16, 200);
  const ofMany = `of ${many.toLocaleString('en')}`;
  await bench.compare({
    name: 'Seeing 100 by parent',
    unit: 'requests/s',
    contenders: {
      'of 100': await page('small', 'agent', '/remarks'),
      [ofMany]: await page('large', 'agent', '/remarks'),
    },
    targets: { [ofMany]: 0.5 },
    rounds: 5,
    roundMs: 300,
  });
}
