import { newId } from 'leasehold/core';
import { prepared } from 'leasehold/datasource';
import { withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { connect, runSql } from './support/helpers.ts';

const WHO = prepared(`select leasehold.current_tenant() as tenant, pg_current_xact_id()::text as commit`, {
  quick: true,
});
const [IDS, LIFE] = [['a', 'b', 'c', 'd'], newId()];
const pause = (id: string) => `select pg_advisory_xact_lock(leasehold.resident_lock('${id}', 'public'))`;

let app: TestTenancy;
beforeAll(async () => {
  app = await createTestTenancy({ entities: [], admissionWait: '50ms' });
  for (const id of IDS) await app.tenancy.tenants.provision({ id, isolation: 'column', life: LIFE });
  await runSql(
    app.adminUrl,
    `insert into leasehold.residents values ('unknown', 'public', null, null), ('unnamed', 'public', null, 1),
       ('elsewhere', 'other', null, 0)`,
  );
});
afterAll(() => app.close());

/** What each tenant's statement gives, when all are sent at once. */
async function together(sql = WHO) {
  const ask = (id: string) => withTenant(id, () => app.tenancy.db.query(sql), { life: `${LIFE}/0` });
  const outcomes = await Promise.allSettled(IDS.map(ask));
  return outcomes.map((each) => each.value?.rows[0] ?? { tenant: each.reason.code });
}
const tenantsOf = (rows) => rows.map(({ tenant }) => tenant);

test('tenants that share a transaction all hold their locks before its first statement', async () => {
  const locks = `(select count(*)::int from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()) as locks`;
  const rows = await together(prepared(`${WHO.text}, ${locks}`, { quick: true }));
  expect(rows).toEqual(IDS.map((tenant) => ({ tenant, commit: rows[0].commit, locks: IDS.length })));
});

test('one that is paused is turned away, and the others are served', async () => {
  const mover = await connect(app.adminUrl);
  await mover.query(`begin; ${pause('c')}`);
  const rows = await together().finally(() => mover.end());
  expect(tenantsOf(rows)).toEqual(['a', 'b', 'tenant-unavailable', 'd']);
});

test.each([
  ['has left', `schema_name = 'other'`],
  ['was restored', 'generation = 1'],
  ['was made anew', `life = '${newId()}'`],
])('one that %s is turned away, and the others are served', async (_, change) => {
  const update = (set: string) => runSql(app.adminUrl, `update leasehold.residents set ${set} where tenant = 'd'`);
  await update(change);
  const rows = await together().finally(() => update(`schema_name = 'public', generation = 0, life = '${LIFE}'`));
  expect(tenantsOf(rows)).toEqual(['a', 'b', 'c', 'tenant-unavailable']);
});

test.each(['read committed', 'repeatable read'])('in %s, it judges as it does one tenant', async (isolation) => {
  const client = await connect(app.datasource.url);
  const verdict = (sql: string) =>
    client
      .query(`begin isolation level ${isolation}; ${sql}`)
      .then(
        () => 'admitted',
        ({ code }) => code,
      )
      .finally(() => client.query('rollback'));
  const verdicts = new Set();
  for (const id of ['a', 'unknown', 'unnamed', 'elsewhere', 'nobody']) {
    for (const pin of ['', LIFE, `${LIFE}/0`, `${LIFE}/1`, newId(), `${newId()}/0`]) {
      const alone = await verdict(
        `set local leasehold.tenant = '${id}'; set local leasehold.life = '${pin}'; select leasehold.admit('public')`,
      );
      const joint = await verdict(`select leasehold.admit_all('public', '{b,${id},c}', '{"","${pin}",""}')`);
      expect(joint, `${id} with "${pin}"`).toBe(alone);
      verdicts.add(alone);
    }
  }
  await client.end();
  expect([...verdicts]).toEqual(['admitted', 'LH001']);
});

test('a snapshot from before an eviction admits nobody', async () => {
  const client = await connect(app.datasource.url);
  await runSql(app.adminUrl, `insert into leasehold.residents values ('leaving', 'public')`);
  await client.query('begin isolation level repeatable read; select');
  await runSql(app.adminUrl, `${pause('leaving')}; delete from leasehold.residents where tenant = 'leaving'`);
  const admitting = client.query(`select leasehold.admit_all('public', '{a,leaving}', '{"",""}')`);
  await expect(admitting.finally(() => client.end())).rejects.toMatchObject({ code: '40001' });
});

test('a database that has yet to be migrated admits each by itself', async () => {
  await runSql(app.adminUrl, 'drop function leasehold.admit_all');
  expect(tenantsOf(await together())).toEqual(IDS);
});
