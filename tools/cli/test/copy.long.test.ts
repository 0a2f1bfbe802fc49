import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { createKeyring, generateKey } from 'leasehold/core';
import { testPostgres } from 'leasehold/testing';
import { expect, onTestFinished, test } from 'vitest';
import { runCopy } from '../src/copy/run-copy.ts';
import { connectPostgres, numbers, refusal, useEngines } from './support/copy-rig.ts';

const MAIN = join(import.meta.dirname, '../src/main.ts');
const { mysql, postgres } = useEngines();

function leasehold(args: string[], env = {}, cwd?: string) {
  const { promise, resolve } = Promise.withResolvers<{ code: unknown; stdout: string; stderr: string }>();
  const child = execFile(
    process.execPath,
    ['--conditions=source', MAIN, ...args],
    { cwd, env: { ...process.env, ...env } },
    (error, stdout, stderr) => resolve({ code: error?.signal ?? error?.code ?? 0, stdout, stderr }),
  );
  return Object.assign(promise, { child });
}

const passwordOf = ({ url }) => new URL(url).password;
const withPassword = ({ url }, password: string) => Object.assign(new URL(url), { password }).href;

const ROWS = 6000;
const TABLES = ['composite', 'keyless', 'worded'];
/** The target stops at one row of each table, for as long as the test holds that table's lock. */
const GATES = {
  postgres: {
    make: (
      table,
      at,
    ) => `create function gate${at}() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock_shared(${at}); return new; end';
      create trigger gate before insert on ${table} for each row when (new.n = 2500) execute function gate${at}(); select pg_advisory_lock(${at})`,
    open: (at) => `select pg_advisory_unlock(${at})`,
    waiting: (at) => `select from pg_locks where not granted and locktype = 'advisory' and objid = ${at}
      and database = (select oid from pg_database where datname = current_database())`,
  },
  mysql: {
    make: (table, at) => `do get_lock('gate${at}', 0); create trigger gate${at} before insert on ${table} for each row
      set @passed = if(new.n = 2500, get_lock('gate${at}', 600) + release_lock('gate${at}'), 0)`,
    open: (at) => `do release_lock('gate${at}')`,
    waiting: () => `select 1 from information_schema.processlist where state = 'User lock'`,
  },
};

test('a copy that is killed in each table goes on with no row lost or doubled, in both directions', async () => {
  const tables = (word: string) => `
    create table composite (a int, n int, pad text, primary key (a, n)); create table keyless (n int, pad text);
    create table worded (word varchar(20) ${word} primary key, n int, pad text)`;
  // The three collations put these keys in three different orders.
  const first = await mysql(`${tables('collate utf8mb4_0900_ai_ci')};
    insert into composite ${numbers(ROWS)} select i % 3, i, repeat('x', 300) from n;
    insert into keyless ${numbers(ROWS)} select i div 2 * 2, repeat('x', 300) from n;
    insert into worded ${numbers(ROWS)} select concat(elt(i % 6 + 1, 'a', 'B', 'é', '_', 'Z', '😀'), i), i, repeat('x', 300) from n`);
  const second = await postgres(tables('collate "C"'));
  const third = await mysql(tables('collate utf8mb4_sv_0900_as_cs'));
  async function contents(side) {
    const all: string[][] = [];
    for (const table of TABLES) all.push((await side.run(`select * from ${table}`)).map(String).sort());
    return all;
  }
  const original = await contents(first);

  for (const [source, target, gates] of [
    [first, second, GATES.postgres],
    [second, third, GATES.mysql],
  ] as const) {
    for (const [at, table] of TABLES.entries()) await target.run(gates.make(table, at));
    for (const [at, table] of TABLES.entries()) {
      const run = leasehold(['copy', source.url, target.url]);
      onTestFinished(() => void run.child.kill('SIGKILL'));
      await expect.poll(() => target.run(gates.waiting(at)), { timeout: 30_000 }).toHaveLength(1);
      run.child.kill('SIGKILL');
      expect((await run).code).toBe('SIGKILL');
      const copied = Number(await target.run(`select count(*) from ${table}`));
      expect(copied > 0 && copied < ROWS, `${copied} rows in ${table}`).toBe(true);
      await target.run(gates.open(at));
      await expect.poll(() => target.run(gates.waiting(at))).toEqual([]);
    }
    const { code, stdout, stderr } = await leasehold(['copy', source.url, target.url, '--json']);
    expect(code, stderr).toBe(0);
    expect(stderr).toContain(`copy [${'#'.repeat(24)}] ${6 * ROWS}/${6 * ROWS}`);
    expect(JSON.parse(stdout).tables.map(({ rows, written }) => [rows, written < ROWS])).toEqual(
      TABLES.map(() => [ROWS, true]),
    );
    expect(await contents(target)).toEqual(original);
  }
}, 180_000);

test('a database of MySQL is copied, adopted and given a further tenant, with no password in an argument or the output', async () => {
  const source = await mysql(`
    create table org (id bigint unsigned auto_increment primary key, name varchar(20) not null unique);
    create table currency (code char(3) primary key);
    create table invoice (id int unsigned auto_increment primary key, org_id bigint unsigned not null, currency char(3),
      state enum('open', 'paid') not null default 'open', tags set('a', 'b'), sent tinyint(1) not null default 0, details json,
      made datetime not null default current_timestamp, foreign key (org_id) references org (id), foreign key (currency) references currency (code));
    create table line (id int auto_increment primary key, invoice_id int unsigned not null, amount decimal(10,2), foreign key (invoice_id) references invoice (id));
    insert into org values (7, 'acme'), (8, 'bolt'); insert into currency values ('EUR');
    insert into invoice (id, org_id, currency, tags) values (1, 7, 'EUR', 'a,b'), (2, 8, 'EUR', ''); insert into line values (1, 1, 9.5), (2, 2, 3)`);
  const admin = await connectPostgres((await testPostgres()).adminUrl);
  onTestFinished(() => admin.run(`drop role if exists ${name}_request, ${name}_system, ${name}_owner`).then(() => {}));
  const target = await postgres();
  const name = new URL(target.url).pathname.slice(1);
  await mkdir(resolve('.scratch'), { recursive: true });
  const cwd = await mkdtemp(resolve('.scratch/copy-'));
  onTestFinished(() => rm(cwd, { recursive: true }));
  const outputs: string[] = [];
  async function run(args: string[], env = {}) {
    const result = await leasehold(args, env, cwd);
    outputs.push(result.stdout, result.stderr);
    return result;
  }
  const [from, to] = [withPassword(source, ''), withPassword(target, '')];
  const passwords = { LEASEHOLD_FROM_PASSWORD: passwordOf(source), LEASEHOLD_TO_PASSWORD: passwordOf(target) };

  expect(await run(['copy', from, to, '--create'], passwords)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/invoice +invoice +2 +2 +[\da-f]{16}[^]*are equal/),
  });
  const adopted = await run(['adopt', to, '--tenant-column', 'org_id', '--tenants', 'org', '--apply'], {
    PGPASSWORD: passwordOf(target),
  });
  expect(adopted, adopted.stderr).toMatchObject({ code: 0, stdout: expect.stringContaining('2 tenant(s)') });
  const secrets = parseEnv(await readFile(join(cwd, '.env.leasehold'), 'utf8'));
  expect(await run(['doctor', '--service', 'src/tenancy.ts', '--json'], secrets)).toMatchObject({
    code: 0,
    stdout: '[]\n',
  });

  // A late customer goes into the adopted service. Its lines get their tenant from a view.
  await source.run(`insert into org values (9, 'core'); insert into invoice (id, org_id) values (30, 9); insert into line values (40, 30, 1);
    create view owned_line as select line.*, org_id from line join invoice on invoice.id = invoice_id`);
  await target.run(`insert into leasehold.tenants (id, isolation, status, datasource, schema_name)
    select '9', isolation, status, datasource, schema_name from leasehold.tenants where id = '7'; insert into leasehold.residents values ('9', 'public')`);
  const key = generateKey();
  await writeFile(
    join(cwd, 'sources.yaml'),
    `datasources:\n  legacy: { url: '${from}', password: '${createKeyring(key).encrypt(passwordOf(source))}' }\n`,
  );
  const late = await run(
    'copy legacy --datasources sources.yaml --service src/tenancy.ts --tenant-column org_id,org.id --tables org,invoice,owned_line --rename owned_line=line'.split(
      ' ',
    ),
    { ...secrets, LEASEHOLD_SECRET_KEYS: key },
  );
  expect(late, late.stderr).toMatchObject({ code: 0, stdout: expect.stringMatching(/owned_line +line +3 +1 /) });

  const request = await connectPostgres(secrets.LEASEHOLD_DATABASE_URL!);
  await request.run(
    `set leasehold.tenant = '7'; set search_path = public, reference; insert into invoice default values`,
  );
  expect(
    await request.run(
      'select i.id, state, tags, sent, amount from invoice i left join line on invoice_id = i.id order by 1',
    ),
  ).toEqual([
    ['1', 'open', '{a,b}', 'f', '9.50'],
    ['31', 'open', null, 'f', null],
  ]);

  const wrong = `${passwordOf(source)}-wrong`;
  expect(await run(['copy', withPassword(source, wrong), target.url])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('datasource-unreachable'),
  });
  expect(await run(['copy', source.url.replace('mysql://', ''), target.url])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('must look like'),
  });
  expect(await run(['copy', `--from=${source.url}`, target.url])).toMatchObject({ code: 2 });
  expect(await run(['copy', from, to, source.url])).toMatchObject({ code: 2 });
  expect(await run(['copy', source.url])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Give a target or --service'),
  });
  for (const password of Object.values(passwords)) expect(outputs.join()).not.toContain(password);
}, 180_000);

test('a large value arrives, and one past the limit is refused by name', async () => {
  const source = await postgres(`create table t (id int primary key, body bytea);
    insert into t values (1, repeat('ab', 3000000)::bytea), (2, repeat('x', 100000001)::bytea)`);
  const [target, back] = [await mysql(), await postgres()];
  const copy = (from, to, options = {}) => runCopy({ from: from.url, to: to.url, create: true, ...options });
  await expect(copy(source, target)).rejects.toMatchObject(
    refusal('copy-value-refused', /t.body .* id=2: it is larger than 100 MB/),
  );
  await copy(source, target, { null: ['t.body'] });
  await copy(target, back);
  expect(await back.run(`select body = repeat('ab', 3000000)::bytea from t order by id`)).toEqual([['t'], [null]]);
});
