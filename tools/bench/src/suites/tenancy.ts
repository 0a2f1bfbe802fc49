import { mapConcurrent } from 'leasehold/core';
import { prepared } from 'leasehold/datasource';
import { Migration, p, tenantEntity, withTenant, type MigrationList, type Tenancy } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { percentile } from '../harness/statistics.ts';
import { timed } from '../harness/timed.ts';

const Item = tenantEntity({ name: 'Item', properties: { sku: p.text() }, unique: [['sku']] });

/** What confining a query costs, and whether a migration's cost for each tenant stays flat as tenants grow. */
export default async function (bench: Bench): Promise<void> {
  const server = await bench.postgres();
  const app = await createTestTenancy({ server, entities: [Item], tenants: { a: 'column', b: 'column' } });
  bench.onEnd(() => app.close());
  await confinement(bench, app.tenancy);

  const migrations: MigrationList[number][] = [addingSql('tables', TABLES)];
  const fleet = await createTestTenancy({ server, migrations });
  bench.onEnd(() => fleet.close());
  const [few, many] = bench.size([100, 1000], [20, 200]);
  const costs: number[] = [];
  let tenancy = fleet.tenancy;
  let tenants = 0;
  for (const count of [few, many]) {
    const ids = Array.from({ length: count - tenants }, (_, n) => `t${tenants + n}`);
    const provisioning = await timed(() =>
      mapConcurrent(ids, 2, (id) => tenancy.tenants.provision({ id, isolation: 'schema' })),
    );
    bench.figure(`Provision a schema tenant, up to ${count}`, provisioning / ids.length, 'ms');
    tenants = count;

    const rounds: number[] = [];
    for (let round = 0; round < 3; round++) {
      const column = `note_${migrations.length}`;
      migrations.push(
        addingSql(column, `alter table item add ${column} text; create index on item (tenant_id, ${column})`),
      );
      const release = await fleet.open({ migrations });
      rounds.push(await timed(() => migrateAll(release.tenancy, count)));
      await release.router.close();
    }
    costs.push(percentile(rounds, 0.5) / count);
    bench.figure(`Migrate ${count} schema tenants, each`, costs.at(-1)!, 'ms');
    ({ tenancy } = await fleet.open({ migrations }));
  }
  bench.figure(`Cost for each of ${many} tenants, over that for each of ${few}`, costs[1]! / costs[0]!, 'times', {
    atMost: 1.5,
  });
  const startUp = await timed(() => tenancy.migrate().then(() => tenancy.start()));
  bench.figure(`migrate() and start() with ${many} schema tenants up to date`, startUp, 'ms');
}

const TABLES = `
  create table item (tenant_id text not null default leasehold.current_tenant(), id uuid, sku text, primary key (tenant_id, id));
  call leasehold.protect('item');`;

async function confinement(bench: Bench, tenancy: Tenancy): Promise<void> {
  const ROWS = 1000;
  const tenantOf = (n: number) => (n % 2 ? 'a' : 'b');
  for (const id of ['a', 'b']) {
    await withTenant(id, () => tenancy.db.query(`insert into item (sku) select generate_series(0, ${ROWS})`));
  }
  const byHand = prepared('select * from public.item where tenant_id = $1 and sku = $2');
  const confined = prepared('select * from item where sku = $1');
  const quick = prepared(confined.text, { quick: true });
  await bench.compare({
    name: 'Select by key',
    contenders: {
      'filtered by hand': (_, n) => tenancy.home.system.query(byHand, [tenantOf(n), n % ROWS]),
      'under the policy and admission': (_, n) => withTenant(tenantOf(n), () => tenancy.db.query(confined, [n % ROWS])),
      'the same, marked quick': (_, n) => withTenant(tenantOf(n), () => tenancy.db.query(quick, [n % ROWS])),
    },
    targets: { 'under the policy and admission': 0.75 },
    concurrency: 8,
  });
}

async function migrateAll(tenancy: Tenancy, count: number): Promise<void> {
  const { placements } = await tenancy.migrate();
  const migrated = placements.filter(({ status, tenants }) => status === 'migrated' && tenants.length > 0).length;
  if (migrated !== count) throw new Error(`${migrated} of ${count} tenants were migrated.`);
}

function addingSql(name: string, sql: string): MigrationList[number] {
  class Change extends Migration {
    up() {
      this.addSql(sql);
    }
  }
  return { name, class: Change };
}
