import { createRepository, type Query } from 'leasehold/crud';
import { createRouter, prepared } from 'leasehold/datasource';
import { p, tenantEntity, withTenant, type Isolation, type Tenancy } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { median } from '../harness/statistics.ts';
import { timed } from '../harness/timed.ts';
import { casesOf, growSql, INDEXES, PAGE } from './indexes/cases.ts';

const Item = tenantEntity({
  name: 'Item',
  properties: { name: p.text(), price: p.decimal().precision(12).scale(2), spec: p.json() },
  indexes: INDEXES,
  search: ['name'],
});

const MODES = ['column', 'schema', 'database'] as const;

/** Conditions that are not leakproof, in each mode, beside the same query by a role that no policy applies to. */
export default async function (bench: Bench): Promise<void> {
  const server = await bench.postgres({
    settings: {
      shared_buffers: '512MB',
      fsync: 'off',
      wal_level: 'minimal',
      max_wal_senders: 0,
      max_wal_size: '8GB',
      autovacuum: 'off',
    },
  });
  const tenants = Object.fromEntries<Isolation>([
    ...MODES.map((mode) => [mode, mode] as const),
    ['neighbour', 'column'],
  ]);
  const app = await createTestTenancy({ server, entities: [Item], tenants });
  bench.onEnd(() => app.close());
  const admin = createRouter({ datasources: { admin: { url: app.adminUrl } }, primary: 'admin' });
  bench.onEnd(() => admin.close());
  const { tenancy } = app;

  const placements = await Promise.all(
    MODES.map(async (mode) => {
      const { database, schema } = (await tenancy.tenants.get(mode))!;
      return { mode, table: `${schema}.item`, db: admin.at({ datasource: 'admin', ...(database && { database }) }) };
    }),
  );
  await withTenant('neighbour', () =>
    tenancy.db.query(
      `insert into item (name, price, spec) select 'Item ' || n, n, '{}' from generate_series(1, 1000) n`,
    ),
  );

  let had = 0;
  for (const rows of bench.size([100_000, 1_000_000], [5000])) {
    await Promise.all(
      placements.map(({ mode, table, db }) =>
        db.session(async (session) => {
          for (const sql of growSql(table, mode, had, rows)) await session.script(sql);
        }),
      ),
    );
    had = rows;

    for (const { name, condition, order = 'id', isCommon, ask } of casesOf(rows)) {
      const measured = [];
      for (const { mode, table, db } of placements) {
        const ours = await withTenant(mode, () => askerOf(tenancy, ask));
        // Left to itself, the planner walks the whole table for some rare matches, which would be an easy baseline.
        const matches = `select * from ${table} where tenant_id = '${mode}' and ${condition} ${isCommon ? '' : 'offset 0'}`;
        const free = prepared(`select * from (${matches}) matches order by ${order} limit ${PAGE + 1}`);
        measured.push(
          await measure(
            bench,
            name,
            async () => (await db.query(free)).rows,
            () => withTenant(mode, ours),
          ),
        );
      }
      const title = `${name}, ${rows.toLocaleString('en')} rows`;
      const worst = measured.toSorted((a, b) => b.share - a.share)[0]!;
      const confined = prepared(`select * from item where ${condition} order by ${order} limit ${PAGE + 1}`);
      const plain = await withTenant('database', () => timed(() => tenancy.db.query(confined)));
      bench.results.push(
        { name: title, contender: 'no policy', value: worst.free, unit: 'ms' },
        { name: title, contender: 'plain SQL under the policy', value: plain, unit: 'ms' },
        {
          name: title,
          contender: 'lookup' in ask ? 'find_rows' : 'repository',
          value: worst.ours,
          unit: 'ms',
          target: { atMost: worst.allowed },
          met: worst.share <= 1,
        },
      );
    }
  }
}

type Rows = () => Promise<readonly Record<string, unknown>[]>;

const FIND_ROWS = prepared('select * from leasehold.find_rows(null::item, $1)');

async function askerOf(tenancy: Tenancy, ask: { lookup: object } | { query: Query; after?: Query }): Promise<Rows> {
  if ('lookup' in ask) {
    const lookup = JSON.stringify({ ...ask.lookup, orderBy: ['id'], limit: PAGE + 1 });
    return async () => (await tenancy.db.query(FIND_ROWS, [lookup])).rows;
  }
  const items = createRepository(tenancy, Item);
  const cursor = ask.after && (await items.find({ ...ask.query, ...ask.after })).nextCursor;
  return async () => (await items.find({ ...ask.query, cursor })).items;
}

/** The two take turns, call by call. The target is twice the time without a policy, or 1 ms more. */
async function measure(bench: Bench, name: string, free: Rows, ours: Rows) {
  const [expected, found] = [(await free()).slice(0, PAGE), (await ours()).slice(0, PAGE)];
  const ids = (rows: typeof found) => rows.map(({ id }) => String(id)).join();
  if (expected.length === 0 || ids(found) !== ids(expected))
    throw new Error(`${name}: the two give different rows, or none.`);
  const times: [number, number][] = [];
  const end = performance.now() + bench.size(200, 50);
  while (times.length < 15 || performance.now() < end) times.push([await timed(free), await timed(ours)]);
  const [freeMs, oursMs] = [median(times.map(([time]) => time)), median(times.map(([, time]) => time))];
  const allowed = Math.max(2 * freeMs, freeMs + 1);
  return { free: freeMs, ours: oursMs, allowed, share: oursMs / allowed };
}
