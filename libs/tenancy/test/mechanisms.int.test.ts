import type { Queryable } from 'leasehold/datasource';
import { withTenant } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import { afterAll, expect, test } from 'vitest';
import { lockKeys } from '#core-internal';
import { deleteBatchSql, purgeDatabases } from '#tenancy-internal';
import { databaseLock, schemaLock, withTransactionLock } from '../src/serving/placement/advisory-lock.ts';
import { pauseResident } from '../src/serving/placement/residents.ts';

const databases = await createTestTenancy({
  tenants: { acme: 'column' },
  storage: [
    {
      name: 'notes',
      migrations: [
        {
          name: 'notes',
          scope: 'database',
          sql: ({ tenantColumn, protect }) =>
            `create table leasehold.notes (${tenantColumn}, age integer); ${protect('leasehold.notes')}`,
        },
      ],
    },
  ],
});
afterAll(() => databases.close());
const { tenancy } = databases;
const { system } = tenancy.home;

async function heldKeys(db: Queryable = system): Promise<string[]> {
  const { rows } = await db.query<{ key: string }>(`
    select case objsubid when 1 then (classid::int8 << 32 | objid::int8)::text else classid || ',' || objid::int4 end as key
    from pg_locks where locktype = 'advisory' and mode = 'ExclusiveLock'
      and database = (select oid from pg_database where datname = current_database())`);
  return rows.map(({ key }) => key);
}

// An instance of an earlier release takes these very numbers. Never change one.
test.each([
  [lockKeys.initScripts, '-203560249'],
  [lockKeys.events("''"), '2932064812825627929'],
  [lockKeys.events("'/stream/a/1'"), '-8806546519098293920'],
  [lockKeys.application("'categories'"), '3720512344074213179'],
  [lockKeys.relay, '1279807311,1'],
  [lockKeys.heldMessages("'acme'"), '1279807312,-1850687378'],
  [lockKeys.provisioningQueue, '8167112413302328479'],
])('the lock %s keeps its released key', async (key, released) => {
  const take = async (tx: Queryable) => (await tx.query(`select pg_advisory_xact_lock(${key})`), heldKeys(tx));
  expect(await withTenant('acme', () => tenancy.db.transaction(take))).toEqual([released]);
});

test("tenancy's own locks keep their released keys", async () => {
  expect(await withTransactionLock(system, schemaLock('public'), heldKeys)).toEqual(['-5353612648816202816']);
  expect(await withTransactionLock(system, databaseLock('shop'), heldKeys)).toEqual(['-2105293592866242710']);
  expect(await tenancy.backups.lock('acme', () => heldKeys())).toEqual(['-5945474764855408056']);
  const pause = async (tx: Queryable) => (await pauseResident(tx, 'acme', 'public'), heldKeys(tx));
  expect(await system.transaction(pause)).toEqual(['-3224815722187994353']);
});

test('a purge goes on past one batch and past a database that fails, and leaves the rows of who lives elsewhere', async () => {
  await system.query(`insert into leasehold.notes
    select 'acme', 9 from generate_series(1, 5001) union all values ('acme', 1), ('moved-away', 9)`);
  const away = { ...tenancy.home, key: 'away', system: databases.router.at({ datasource: 'away' }) };
  const statements = [{ sql: deleteBatchSql('leasehold.notes', 'age > $1'), values: [5] }];
  const failed: string[] = [];
  expect(
    await purgeDatabases(
      [away, tenancy.home],
      () => statements,
      (_, key) => failed.push(key),
    ),
  ).toEqual([5001]);
  expect(failed).toEqual(['away']);
  expect((await system.query('select * from leasehold.notes order by age')).rows).toEqual([
    { tenant_id: 'acme', age: 1 },
    { tenant_id: 'moved-away', age: 9 },
  ]);
});

test("a purge keeps no connection that it opened to a tenant's own database", async () => {
  await tenancy.tenants.provision({ id: 'own', isolation: 'database' });
  const other = await databases.open();
  const own = await other.tenancy.databaseOf('own');
  const idle = () => other.router.stats().servers[0].idle;
  const before = idle();
  const statements = [{ sql: deleteBatchSql('leasehold.notes', 'age > $1'), values: [5] }];
  expect(await purgeDatabases([own], () => statements, expect.unreachable)).toEqual([0]);
  expect(idle()).toBe(before);
});
