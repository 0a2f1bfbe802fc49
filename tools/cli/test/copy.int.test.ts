import { caller, p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, startTcpProxy } from 'leasehold/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runCopy } from '../src/copy/run-copy.ts';
import { connectPostgres, numbers, refusal, useEngines } from './support/copy-rig.ts';

const { mysql, postgres } = useEngines();
const copy = (from, to, options = {}) => runCopy({ from: from.url, to: to.url, create: true, ...options });

/** Fails a copy once this many rows have been read. */
const stopAt = (rows: number) => ({
  onProgress(done: number) {
    if (done >= rows) throw new Error('stopped');
  },
});

describe('between databases', () => {
  test('tables are created with their keys, indexes, defaults and counters, in each direction', async () => {
    const source = await mysql(String.raw`
      create table team (id bigint unsigned auto_increment primary key, name varchar(20) not null default 'it''s 😀', unique key (name),
        rate decimal(4,2) default 1.5, live tinyint(1) default 1, bytes varbinary(3) default 0x00ff, doc json default ('{"b":1,"a":2}'),
        size enum('s', 'm') default 'm', made timestamp(3) default current_timestamp(3) on update current_timestamp(3),
        twice decimal(6,2) as (rate * 2), check (rate < 50));
      create table player (team bigint unsigned, number int, boss int, bio text, primary key (team, number), key bio (bio(5) desc),
        fulltext key words (bio), foreign key (team) references team (id) on delete cascade, foreign key (team, boss) references player (team, number));
      create view names as select name from team;
      insert into team (id, name) values (0, 'zero'), (5, 'five'), (9, 'gone'); delete from team where id = 9;
      insert into player values (5, 2, null, 'b'), (5, 1, 2, 'a')`);
    const [first, second, back, twin] = [
      await postgres(),
      await postgres('create schema other'),
      await mysql(),
      await mysql(),
    ];
    const { notes, tables } = await copy(source, first);
    expect(tables).toMatchObject([
      { table: 'team', rows: 2, written: 2 },
      { table: 'player', rows: 2 },
    ]);
    expect(notes.join('\n')).toMatch(
      /view names is left out[^]*index player.words is not created[^]*team.twice is generated[^]*check team.team_chk_1 is not/,
    );
    await copy(first, second, { toSchema: 'other' });
    await second.run('set search_path = other');
    await copy(second, back, { fromSchema: 'other' });
    expect((await copy(source, twin)).notes).toEqual([expect.stringContaining('view names')]);

    for (const target of [first, second, back, twin]) {
      const isMysql = target.url.startsWith('mysql');
      await target.run(isMysql ? 'insert into team () values ()' : 'insert into team default values');
      const bytes = isMysql ? 'lower(hex(bytes))' : `encode(bytes, 'hex')`;
      expect(
        await target.run(
          `select id, name, rate, ${bytes}, doc, size from team where live and made is not null order by id`,
        ),
      ).toEqual(
        [
          ['0', 'zero'],
          ['5', 'five'],
          ['10', "it's 😀"],
        ].map((row) => [...row, '1.50', '00ff', '{"a": 2, "b": 1}', 'm']),
      );
      await expect(target.run(`insert into team (name) values ('five')`)).rejects.toThrow(/duplicate/i);
      await expect(target.run('insert into player values (5, 1, null, null)')).rejects.toThrow(/duplicate/i);
      await expect(target.run('insert into player values (6, 3, null, null)')).rejects.toThrow(/foreign key/);
      await target.run('update player set boss = null; delete from team where id = 5');
      expect(await target.run('select * from player')).toEqual([]);
      await expect(target.run('select * from lh_copy_progress')).rejects.toThrow(/exist/);
    }
    expect(await second.run(`select indexdef from pg_indexes where indexname = 'player_bio'`)).toEqual([
      [expect.stringContaining('(bio DESC)')],
    ]);
    await expect(twin.run(`insert into team (name, rate) values ('x', 60)`)).rejects.toThrow(/team_chk_1/);
  });

  test('names with odd characters stay text', async () => {
    const [table, column] = ['a"; drop table `x`; --\'\\', 'b,c=d.e ?$1\né'];
    const [my, pg] = [(name) => `\`${name.replaceAll('`', '``')}\``, (name) => `"${name.replaceAll('"', '""')}"`];
    const source =
      await mysql(`create table ${my(table)} (${my(column)} int auto_increment primary key, \`select\` enum('a'), flag tinyint(1),
      __proto__ int, key ${my(column)} (flag), foreign key (__proto__) references ${my(table)} (${my(column)}));
      insert into ${my(table)} values (4, 'a', 2, 4)`);
    const [target, back] = [await postgres(), await mysql()];
    await expect(copy(source, target)).rejects.toMatchObject(
      refusal('copy-value-refused', /^[^\n]*"b,c=d.e \?\$1\\né"=4[^\n]*$/),
    );
    await expect(copy(source, target, { type: [`${table}.flag=int); drop table x; --`] })).rejects.toMatchObject({
      code: 'copy-invalid',
    });
    await copy(source, target, { tables: [table], type: [`${table}.flag=int`] });
    await copy(target, back);
    expect(await target.run(`select ${pg(column)}, "select", flag from ${pg(table)}`)).toEqual([['4', 'a', '2']]);
    expect(await back.run(`select ${my(column)}, \`select\`, flag, __proto__ + 0 from ${my(table)}`)).toEqual([
      ['4', 'a', '2', '4'],
    ]);
  });

  test('rows of the target are never overwritten unasked, and the comparison fails when the sides differ', async () => {
    const source = await mysql(
      `create table t (id int primary key, a text, b text); insert into t values (1, 'x', null), (2, 'y', ''), (3, 'z', 'z')`,
    );
    const target =
      await postgres(`create table t (id int primary key, a text, b text); insert into t values (9, 'mine');
      create table child (t int references t on delete cascade); insert into child values (9)`);
    await expect(copy(source, target)).rejects.toMatchObject(refusal('copy-target-not-empty', /t has rows.*--replace/));
    await expect(copy(source, target, { restart: true })).rejects.toMatchObject({ code: 'copy-target-not-empty' });
    await expect(copy(source, target, { replace: true })).rejects.toMatchObject(
      refusal('copy-target-not-empty', /child has rows/),
    );
    await expect(copy(source, source, { replace: true })).rejects.toMatchObject(
      refusal('copy-invalid', /both in the source and the target/),
    );
    expect(await target.run('select a from t, child')).toEqual([['mine']]);
    await target.run('delete from child');
    await copy(source, target, { replace: true });
    await copy(source, target, { verify: true });

    for (const [change, row] of [
      [`update t set b = '' where id = 1`, 'id=1'],
      [`update t set a = '', b = 'y' where id = 2`, 'id=2'],
      [`update t set a = 'Z' where id = 3`, 'id=3'],
      ['delete from t where id = 2', 'id=2'],
      ['insert into t values (4)', 'id=4'],
    ]) {
      await target.run(change);
      await expect(copy(source, target, { verify: true })).rejects.toMatchObject(
        refusal('copy-differs', new RegExp(`t has 3 row.* ${row}`)),
      );
      await copy(source, target, { replace: true });
    }
    await target.run(`create function shout() returns trigger language plpgsql as 'begin new.a := upper(new.a); return new; end';
      create trigger shout before insert on t for each row execute function shout()`);
    await expect(copy(source, target, { replace: true })).rejects.toMatchObject(refusal('copy-differs', /trigger/));
    await target.run('drop trigger shout on t');
    await expect(copy(source, target)).rejects.toMatchObject({ code: 'copy-differs' });
    await copy(source, target, { restart: true });
  });

  test('foreign keys that exist take rows in any order, and rows that break one are named', async () => {
    const source = await mysql(`
      create table a (id int primary key, b int, next int); create table b (id int primary key, a int, pad text);
      insert into a ${numbers(3000)} select i, 3001 - i, i % 3000 + 1 from n; insert into b select id, id, repeat('x', 200) from a`);
    const tables = `create table a (id int primary key, b int, next int, foreign key (next) references a (id));
      create table b (id int primary key, a int, pad text, foreign key (a) references a (id)); alter table a add foreign key (b) references b (id)`;
    const targets = [await postgres(tables), await mysql(tables)];
    for (const target of targets)
      expect((await copy(source, target)).tables).toMatchObject([{ written: 3000 }, { written: 3000 }]);
    await source.run('update b set a = 4000 where id = 1');
    for (const target of targets)
      await expect(copy(source, target, { replace: true })).rejects.toMatchObject(refusal('copy-failed', /4000/));

    const cased =
      await mysql(`create table p (k varchar(3) primary key); create table c (k varchar(3), constraint up foreign key (k) references p (k));
      insert into p values ('abc'); insert into c values ('ABC')`);
    await expect(copy(cased, targets[0], { tables: ['p,c'] })).rejects.toMatchObject(
      refusal('copy-failed', /ABC.*--skip c.up/),
    );
    expect((await copy(cased, targets[0], { skip: ['c.up'] })).tables).toMatchObject([{ written: 0 }, { written: 0 }]);
  });

  test('an interrupted copy takes rows that were appended, and refuses to go on if copied rows have changed on either side', async () => {
    const source = await mysql(
      `create table t (id int primary key, pad text); insert into t ${numbers(9000)} select i, repeat('x', 200) from n`,
    );
    const target = await postgres();
    await expect(copy(source, target, stopAt(3000))).rejects.toThrow('stopped');
    const [[copied]] = await target.run('select count(*) from t');
    expect(Number(copied)).toBeGreaterThanOrEqual(3000);

    await source.run(`update t set pad = 'y' where id = 5`);
    await expect(copy(source, target)).rejects.toMatchObject(refusal('copy-source-changed', /from t .*--restart/));
    await source.run(`update t set pad = repeat('x', 200) where id = 5; insert into t values (9001, 'new')`);
    await target.run(`insert into t values (-1, 'mine')`);
    await expect(copy(source, target)).rejects.toMatchObject(refusal('copy-target-not-empty', /--restart/));
    await target.run('delete from t where id = -1');
    expect((await copy(source, target)).tables).toMatchObject([{ rows: 9001, written: 9001 - Number(copied) }]);
  });

  test('a run reads one instant, survives as the later of two, and fails when a connection breaks', async () => {
    const source = await mysql(`create table a (id int primary key, pad text); create table b (id int);
      insert into a ${numbers(20_000)} select i, repeat('x', 1500) from n; insert into b values (1)`);
    const target = await postgres();
    const proxy = await startTcpProxy(source.url);
    onTestFinished(() => proxy.close());
    await expect(copy(proxy, target, { onProgress: () => proxy.cut() })).rejects.toMatchObject({
      code: 'connection-lost',
    });

    const waiting = () =>
      target.run(
        `select from pg_locks where not granted and pid in (select pid from pg_locks where relation = 'lh_copy_progress'::regclass)`,
      );
    await target.run('begin; lock table a in share mode');
    const earlier = copy(source, target).catch((error) => error);
    await expect.poll(waiting, { timeout: 30_000 }).toHaveLength(1);
    const later = copy(source, target);
    await expect.poll(waiting, { timeout: 30_000 }).toHaveLength(2);
    await source.run('insert into b values (2)');
    await target.run('commit');
    expect(await earlier).toMatchObject({ code: 'copy-superseded' });
    await later;
    expect(await target.run('select count(*), count(distinct id), (select count(*) from b) from a')).toEqual([
      ['20000', '20000', '1'],
    ]);
    expect(await source.run('select count(*) from b')).toEqual([['2']]);
  });

  test('names that do not fit are refused before anything is written', async () => {
    const source = await mysql('create table orders (id int, total int)');
    const target = await postgres('create table "order" (id int, sum int, due date not null)');
    const attempt = (options) =>
      copy(source, target, { create: false, ...options }).catch(({ code, message }) => `${code}: ${message}`);
    expect(await attempt({ tables: ['ordres'] })).toMatch(
      /^copy-invalid: --tables names ordres.*Did you mean "orders"/,
    );
    expect(await attempt({})).toMatch(/no table orders. Did you mean "order".*--create/);
    expect(await attempt({ rename: ['orders=order'] })).toMatch(/no column for orders.total.*--rename orders.total=/);
    expect(await attempt({ rename: ['orders=order', 'orders.total=due'] })).toMatch(
      /type int, which cannot become date/,
    );
    expect(await attempt({ rename: ['orders=order', 'orders.total=sum'] })).toMatch(/order.due needs a value/);
    expect(await attempt({ toSchema: 'absent' })).toMatch(/no schema absent/);
    expect(await attempt({ timeZone: 'Mars/Olympus' })).toMatch(/--time-zone takes/);
  });
});

describe('into tenants', () => {
  const Customer = tenantEntity({
    name: 'Customer',
    properties: {
      id: p.integer().primary().autoincrement(),
      name: p.text(),
      boss: () => p.manyToOne(Customer).nullable(),
    },
    quota: 'customers',
    rules: { admin: true, clerk: { read: { name: caller.subject } } },
  });
  const Invoice = tenantEntity({
    name: 'Invoice',
    properties: { number: p.integer(), customer: () => p.manyToOne(Customer).deleteRule('cascade') },
  });
  const TENANTS = { acme: 'column', bolt: 'column', core: 'schema', dyne: 'database' } as const;

  async function setUp() {
    const source = await mysql(`
      create table customer (id int auto_increment primary key, org varchar(9), name text, boss_id int);
      create table invoice (org varchar(9), number int, customer_id int);
      insert into customer values (1, 'acme', 'ann', 2), (2, 'acme', 'a"\\\\(,)', null), (3, 'bolt', '', null), (4, 'core', 'cy', null), (5, 'dyne', 'di', 5);
      insert into invoice select org, id * 10, id from customer`);
    const quotaLimit = (_quota, id) => (id === 'acme' ? 1 : undefined);
    const app = await createTestTenancy({ entities: [Customer, Invoice], tenants: TENANTS, quotaLimit });
    onTestFinished(() => app.close());
    const { tenancy } = app;
    const as = (id: string, sql: string, who = { subject: 'root', roles: ['admin'] }) =>
      withTenant(id, async () => (await tenancy.db.query(sql)).rows.map((row) => Object.values(row).join()), {
        caller: who,
      });
    const load = (options = {}) => runCopy({ from: source.url, tenantColumn: ['org'], ...options }, tenancy);
    return { source, app, tenancy, as, load };
  }
  const NUMBERS = 'select number from invoice order by 1';

  test('each tenant gets its own rows in every mode, under its rules, quota and sequences', async () => {
    const { source, app, tenancy, as, load } = await setUp();
    await source.run(`insert into customer (org, name) values ('ACME', 'shouted'), ('nobody', ''), (null, '')`);
    await expect(load()).rejects.toMatchObject(refusal('copy-invalid', /customer.org is null in 1 row/));
    await source.run('delete from customer where org is null');
    await expect(load()).rejects.toMatchObject(refusal('tenant-not-found', /nothing was copied: ACME, nobody\./));
    await expect(copy(source, { url: app.adminUrl })).rejects.toMatchObject(refusal('copy-invalid', /--service/));
    expect(await withTenant('acme', () => tenancy.quotas())).toMatchObject([{ used: 0 }]);

    await tenancy.tenants.suspend('core');
    const tenants = ['acme,bolt,core,dyne', 'nobody=bolt'];
    expect(await load({ tenants, dryRun: true })).toMatchObject({
      tables: [{ rows: 6, written: 0 }, { rows: 5 }],
      problems: [],
    });
    const { tables, notes } = await load({ tenants });
    expect(tables).toMatchObject([
      { table: 'customer', rows: 6, written: 6 },
      { table: 'invoice', rows: 5, written: 5 },
    ]);
    expect(notes).toEqual([
      expect.stringContaining('1 row(s) of customer are left out'),
      expect.stringContaining('suspension of the tenant core'),
    ]);
    expect((await tenancy.tenants.get('core'))!.status).toBe('suspended');
    await tenancy.tenants.resume('core');

    expect(await Promise.all(Object.keys(TENANTS).map((id) => as(id, NUMBERS)))).toEqual([
      ['10', '20'],
      ['30'],
      ['40'],
      ['50'],
    ]);
    expect(await as('acme', 'select name from customer order by id')).toEqual(['ann', 'a"\\(,)']);
    expect(await as('acme', 'select name from customer', { subject: 'ann', roles: ['clerk'] })).toEqual(['ann']);
    expect(await withTenant('acme', () => tenancy.quotas())).toMatchObject([{ used: 2, limit: 1 }]);
    expect(await load({ tenants })).toMatchObject({ tables: tables.map((table) => ({ ...table, written: 0 })) });

    const relay = await postgres();
    await copy(source, relay);
    expect(await load({ from: relay.url, tenants })).toMatchObject({
      tables: tables.map((table) => ({ ...table, written: 0 })),
    });

    const add = `insert into customer (name) values ('new') returning id`;
    await expect(as('acme', add)).rejects.toMatchObject({ code: 'quota-exceeded' });
    for (const id of ['bolt', 'core', 'dyne']) expect(Number(await as(id, add))).toBeGreaterThan(8);
    await expect(load({ tenants, verify: true })).rejects.toMatchObject(refusal('copy-differs', /org=bolt/));
    await expect(load({ tenants })).rejects.toMatchObject(refusal('copy-target-not-empty', /org=bolt.*--replace/));
    await expect(load({ tenants: ['core'], tables: ['customer'], replace: true })).rejects.toMatchObject(
      refusal('copy-target-not-empty', /invoice has rows/),
    );
    await load({ tenants: ['bolt,core'], replace: true });
    expect(
      await Promise.all(['acme', 'bolt', 'core', 'dyne'].map((id) => as(id, 'select count(*) from customer'))),
    ).toEqual([['2'], ['1'], ['1'], ['2']]);
  });

  test('a tenant gets all its rows or none, and none while it moves or after its id is used again', async () => {
    const { source, app, tenancy, as, load } = await setUp();
    await tenancy.moves.start('bolt', { isolation: 'schema', hold: true });
    await expect(load()).rejects.toMatchObject(refusal('tenant-moving', /nothing was copied: bolt/));
    await tenancy.moves.release('bolt');
    await tenancy.moves.wait('bolt');

    // It points at a customer of another tenant.
    await source.run(`insert into invoice values ('core', 41, 1)`);
    await expect(load()).rejects.toMatchObject(refusal('copy-failed', /tenant core.*foreign key/));
    expect(await as('bolt', NUMBERS)).toEqual(['30']);
    expect(await as('core', 'select from customer')).toEqual([]);
    await source.run('delete from invoice where number = 41');

    // The copy waits for this lock in core's tables, while dyne is deleted and made again.
    const admin = await connectPostgres(app.adminUrl);
    await admin.run('begin; lock table tenant_core.customer in share mode');
    const waiting = load().catch((error) => error);
    await expect
      .poll(() => admin.run(`select from pg_locks where not granted and relation = 'tenant_core.customer'::regclass`), {
        timeout: 30_000,
      })
      .toHaveLength(1);
    await tenancy.tenants.delete('dyne');
    await tenancy.tenants.provision({ id: 'dyne', isolation: 'database' });
    await admin.run('commit');
    expect(await waiting).toMatchObject({ code: 'tenant-replaced' });
    expect(await as('dyne', NUMBERS)).toEqual([]);

    expect((await load()).tables).toMatchObject([
      { rows: 5, written: 1 },
      { rows: 5, written: 1 },
    ]);
    await tenancy.tenants.provision({ id: 'all', isolation: 'column' });
    await load({ tenantColumn: undefined, tenant: 'all', skip: ['customer.org,invoice.org'] });
    expect(await as('all', NUMBERS)).toEqual(['10', '20', '30', '40', '50']);
  });
});
