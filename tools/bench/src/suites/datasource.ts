import { mapConcurrent } from 'leasehold/core';
import { createRouter, prepared, withDataSource, type Router } from 'leasehold/datasource';
import pg from 'pg';
import type { Bench } from '../harness/bench.ts';
import { drive } from '../harness/drive.ts';

const ROWS = 10_000;
const SELECT = 'select id, name, stock, price from item where id = $1';
const UPDATE = 'update item set stock = stock + 1 where id = $1';
const anyId = () => 1 + Math.floor(Math.random() * ROWS);

export default async function datasource(bench: Bench): Promise<void> {
  const { adminUrl } = await bench.postgres();
  await againstBarePool(bench, adminUrl);
  await manyDatabases(bench, adminUrl);
}

async function againstBarePool(bench: Bench, url: string): Promise<void> {
  const pool = new pg.Pool({ connectionString: url, max: 10 });
  const router = createRouter({ datasources: { main: { url }, other: { url } }, primary: 'main', pool: { max: 10 } });
  const { db } = router;
  const confined = router.at({ datasource: 'other', settings: { 'leasehold.tenant': 'acme', search_path: 'public' } });
  const [select, update] = [prepared(SELECT), prepared(UPDATE)];
  try {
    await pool.query(`
      create table item (id int primary key, name text, stock int, price numeric);
      insert into item select n, 'item ' || n, 0, 9.5 from generate_series(1, ${ROWS}) n; analyze item`);
    await bench.compare({
      name: 'Select by key',
      contenders: {
        'pg pool': () => pool.query(SELECT, [anyId()]),
        routed: () => withDataSource('other', () => db.query(SELECT, [anyId()])),
      },
      targets: { routed: 0.9 },
    });
    await bench.compare({
      name: 'Select by key, prepared',
      contenders: {
        'pg pool': () => pool.query({ name: 'select', text: SELECT, values: [anyId()] }),
        routed: () => withDataSource('other', () => db.query(select, [anyId()])),
        'routed, with two settings': () => confined.query(select, [anyId()]),
      },
      targets: { routed: 0.9 },
    });
    await bench.compare({
      name: 'Transaction of a select and an update',
      contenders: {
        'pg pool': async () => {
          const client = await pool.connect();
          await client.query('begin');
          await client.query({ name: 'select', text: SELECT, values: [anyId()] });
          await client.query({ name: 'update', text: UPDATE, values: [anyId()] });
          await client.query('commit');
          client.release();
        },
        'routed, with two settings': () =>
          confined.transaction(async (tx) => {
            await tx.query(select, [anyId()]);
            tx.defer(update, [anyId()]);
          }),
      },
    });
  } finally {
    await Promise.all([pool.end(), router.close()]);
  }
}

async function manyDatabases(bench: Bench, url: string): Promise<void> {
  const budget = 40;
  const names = Array.from({ length: bench.size(500, 60) }, (_, index) => `tenant_${index}`);
  const admin = new pg.Pool({ connectionString: url, max: 2 });
  bench.onEnd(() => admin.end());
  await admin.query(`create role served login password '${new URL(url).password}'`);
  await mapConcurrent(names, 2, (name) => admin.query(`create database ${name}`));
  await admin.query('checkpoint');

  const router = createRouter({ datasources: { main: { url, user: 'served' } }, budget });
  bench.onEnd(() => router.close());
  let most = 0;
  let loaded = true;
  const watch = async () => {
    const count = `select count(*)::int as open from pg_stat_activity, pg_sleep(0.005) where usename = 'served'`;
    while (loaded) most = Math.max(most, (await admin.query<{ open: number }>(count)).rows[0]!.open);
  };
  await Promise.all([watch(), load(bench, router, names).finally(() => (loaded = false))]);
  bench.figure(`${names.length} databases: most in pg_stat_activity`, most, 'connections', { atMost: budget });
}

async function load(bench: Bench, router: Router, names: string[]): Promise<void> {
  const databases = names.map((database) => router.at({ datasource: 'main', database }));
  const whoAmI = prepared('select current_database() as name');
  const served = new Set<string>();
  const visit = async (index: number) => {
    const { rows } = await databases[index]!.query<{ name: string }>(whoAmI);
    if (rows[0]?.name !== names[index]) throw new Error(`${names[index]} was answered by ${rows[0]?.name}.`);
    served.add(names[index]!);
  };
  const title = `${names.length} databases`;
  const duration = bench.size(6000, 1000);
  await mapConcurrent(names, 100, (_, index) => visit(index));
  const even = await drive((_, sequence) => visit(sequence % names.length), 100, duration);
  bench.figure(`${title}: each query to the next one`, even, 'ops/s');
  const skewed = await drive(
    (worker) => visit(Math.floor(Math.random() * (worker < 95 ? 20 : names.length))),
    100,
    duration,
  );
  bench.figure(`${title}: 95 clients on 20 of them, 5 on all`, skewed, 'ops/s');
  bench.figure(`${title}: served`, served.size, 'databases', { atLeast: names.length });
}
