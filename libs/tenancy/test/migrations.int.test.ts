import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  createMigration,
  globalEntity,
  Migration,
  p,
  tenantEntity,
  type MigrationList,
  type MigrationReport,
} from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  behindTheScenes,
  connect,
  inTenant,
  MODES,
  recordingLogger,
  rowsOf,
  runSql,
  sqlMigration,
} from './support/helpers.ts';

const { logger } = recordingLogger();
const statuses = ({ placements }: MigrationReport) =>
  Object.fromEntries(placements.flatMap(({ tenants, status }) => tenants.map((id) => [id, status])));

describe('running migrations', () => {
  const tenants = { c1: 'column', c2: 'column', s1: 'schema', s2: 'schema', d1: 'database' } as const;
  const all = (status: string) => Object.fromEntries(Object.keys(tenants).map((id) => [id, status]));
  let migrations: MigrationList = [sqlMigration('first', 'create table trail (step text)')];
  let app: TestTenancy;

  const instance = async () => (await app.open({ migrations })).tenancy;
  /** A new release of the application, with one more migration. */
  const release = (migration: MigrationList[number]) => {
    migrations = [...migrations, migration];
    return instance();
  };
  const leavingTrail = (name: string, more = '') => sqlMigration(name, `insert into trail values ('${name}'); ${more}`);
  const runsOf = async (name: string, id: string) =>
    (await behindTheScenes(app, id, `select from trail where step = '${name}'`)).length;

  beforeAll(async () => {
    app = await createTestTenancy({ migrations, tenants, logger, pool: { idleTimeout: '1s' } });
  });
  afterAll(() => app.close());

  test('a dry run changes nothing, a subset leaves the rest, and a service that is ahead does not start', async () => {
    const tenancy = await release(leavingTrail('second'));
    const dry = await tenancy.migrate({ dryRun: true });
    expect(statuses(dry)).toEqual(all('pending'));
    expect(dry.placements[0]).toMatchObject({ pending: ['second'], applied: [] });
    await expect(tenancy.start()).rejects.toMatchObject({ code: 'tenancy-not-migrated' });
    await expect(tenancy.migrate({ tenants: ['s3'] })).rejects.toMatchObject({ code: 'tenant-not-found' });

    expect(statuses(await tenancy.migrate({ tenants: ['s1'] }))).toEqual({ s1: 'migrated' });
    const progress: string[] = [];
    const rest = await tenancy.migrate({ onProgress: ({ done, total }) => progress.push(`${done}/${total}`) });
    expect(statuses(rest)).toEqual({ ...all('current'), s2: 'migrated', d1: 'migrated' });
    expect(progress).toEqual(['1/4', '2/4', '3/4', '4/4']);
  });

  test("with nothing to migrate, starting opens no connection to a tenant's database", async () => {
    const { database } = (await app.tenancy.tenants.get('d1'))!;
    await runSql(app.adminUrl, `alter database ${database} allow_connections false`);
    onTestFinished(async () => void (await runSql(app.adminUrl, `alter database ${database} allow_connections true`)));
    const tenancy = await instance();
    expect(statuses(await tenancy.migrate())).toEqual(all('current'));
    await tenancy.start();
    expect(statuses(await tenancy.migrate({ recheck: true }))).toEqual({ ...all('current'), d1: 'failed' });
    expect(await tenancy.audit()).toMatchObject([{ check: 'not-audited' }]);
  });

  test('started twice at once, each step runs once in each placement, also one outside a transaction', async () => {
    await release(leavingTrail('third', 'select pg_sleep(0.05)'));
    await release(sqlMigration('index', 'create index concurrently on trail (step)', { transactional: false }));
    const reports = await Promise.all([await instance(), await instance()].map((tenancy) => tenancy.migrate()));
    expect(reports).toMatchObject([{ failed: 0 }, { failed: 0 }]);
    for (const id of ['c1', 's1', 's2', 'd1']) {
      expect(await runsOf('third', id)).toBe(1);
      const indexes = `select from pg_index where indrelid = 'trail'::regclass and indisvalid`;
      expect(await behindTheScenes(app, id, indexes)).toHaveLength(1);
    }
  });

  test("one tenant's failure is rolled back, stops no other, and a rerun resumes", async () => {
    await behindTheScenes(app, 's1', 'create table obstacle ()');
    const tenancy = await release(leavingTrail('fourth', 'create table obstacle ()'));
    const report = await tenancy.migrate({ concurrency: 1 });
    expect(statuses(report)).toEqual({ ...all('migrated'), s1: 'failed' });
    const failure = { pending: ['fourth'], error: expect.stringContaining('"obstacle" already exists') };
    expect(report.placements.find(({ status }) => status === 'failed')).toMatchObject(failure);
    expect(await runsOf('fourth', 's1')).toBe(0);
    await behindTheScenes(app, 's1', 'drop table obstacle');
    expect(statuses(await tenancy.migrate())).toEqual({ ...all('current'), s1: 'migrated' });
  });

  test('a migration gives up on a locked table, and does not queue for ever', async () => {
    const holder = await connect(app.adminUrl);
    await holder.query('begin; lock tenant_s2.trail in access share mode');
    const tenancy = await release(sqlMigration('fifth', 'alter table trail add note text'));
    const report = await tenancy.migrate({ tenants: ['s2'], lockTimeout: '200ms' }).finally(() => holder.end());
    expect(report.placements.at(-1)).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('lock timeout'),
    });
    expect(await tenancy.migrate()).toMatchObject({ failed: 0 });
  });

  test('execute() and the entity manager work in the placement and in its transaction', async () => {
    class Sixth extends Migration {
      async up() {
        await this.execute('insert into trail (step) values (?)', ["it's"]);
        const rows = await this.getEntityManager().execute(`select from trail where step = 'it''s'`);
        this.addSql(`insert into trail select 'sixth' where ${rows.length} = 1 and not '{}'::jsonb ? 'a'`);
      }
    }
    await (await release(Sixth)).migrate();
    for (const id of ['c1', 's1', 'd1']) expect(await runsOf('sixth', id)).toBe(1);
  });

  test('a tenant with half-made storage is skipped, and provisioning can be run again', async () => {
    const broken = await app.open({ migrations: [...migrations, sqlMigration('crash', 'select 1 / 0')] });
    for (const isolation of MODES) {
      const provisioning = broken.tenancy.tenants.provision({ id: `half-${isolation}`, isolation });
      await expect(provisioning).rejects.toMatchObject({ code: 'migration-failed' });
    }
    const tenancy = await release(leavingTrail('seventh'));
    const skipped = Object.fromEntries(MODES.map((mode) => [`half-${mode}`, 'skipped']));
    expect(statuses(await tenancy.migrate())).toEqual({ ...all('migrated'), ...skipped });
    for (const isolation of MODES) {
      const id = `half-${isolation}`;
      await expect(rowsOf(tenancy, id, 'select')).rejects.toMatchObject({ code: 'tenant-not-ready' });
      await tenancy.tenants.provision({ id, isolation });
      expect([await runsOf('second', id), await runsOf('seventh', id)]).toEqual([1, 1]);
    }
  });

  test("a dropped schema fails alone, and its tables are made nowhere else; the home database's failure rejects", async () => {
    await runSql(app.adminUrl, 'drop schema tenant_s2 cascade');
    const report = await (await release(sqlMigration('eighth', 'create table stray ()'))).migrate();
    expect(report.failed).toBe(1);
    expect(await runSql(app.adminUrl, `select to_regclass('reference.stray') as found`)).toEqual([{ found: null }]);
    await expect((await release(sqlMigration('ninth', 'nonsense'))).migrate()).rejects.toThrow('"ninth" failed');
    await expect(release(sqlMigration('ninth', 'select'))).rejects.toMatchObject({ code: 'migration-invalid' });
  });
});

describe('generating migrations', () => {
  const declare = (later: boolean) => {
    const Unit = globalEntity({
      name: 'Unit',
      properties: { code: p.text(), ...(later && { sign: p.text().nullable() }) },
    });
    const Old = tenantEntity({ name: 'Old', properties: {} });
    const Tool = tenantEntity({
      name: 'Tool',
      properties: {
        name: p.text().default('a `b` ${c} \\ d;\ne'),
        grade: p
          .enum(later ? ['a', 'b'] : ['a'])
          .nativeEnumName('grade')
          .default('a'),
        weight: later ? p.decimal().precision(12).scale(2).nullable() : p.integer().nullable(),
        unit: () => p.manyToOne(Unit).nullable(),
      },
      unique: later ? [['name']] : [],
      indexes: later ? [] : [{ properties: ['weight'] }],
    });
    const Loan = tenantEntity({
      name: 'Loan',
      properties: { id: p.integer().primary().autoincrement(), day: p.date().primary(), tool: () => p.manyToOne(Tool) },
      partitionBy: { type: 'range', expression: ['day'], partitions: [{ name: 'loan_all', values: 'default' }] },
    });
    return later ? [Unit, Tool, Loan] : [Unit, Tool, Old];
  };

  test('generated files make and then change the tables in every mode, and a new tenant replays them', async () => {
    // Inside the project, so that the generated files can import it.
    const directory = await mkdtemp(join(import.meta.dirname, '.generated-'));
    onTestFinished(() => rm(directory, { recursive: true }));
    const load = async (turn: number) => (await import(`${directory}/index.ts?${turn}`)).migrations as MigrationList;
    const create = (later: boolean, name: string) => createMigration({ entities: declare(later), directory, name });

    expect(await create(false, 'Initial')).toEqual({ file: join(directory, '0001-initial.ts'), warnings: [] });
    expect(await create(false, 'again')).toBeUndefined();
    const tenants = { column: 'column', schema: 'schema', database: 'database' } as const;
    const app = await createTestTenancy({ migrations: await load(1), tenants });
    onTestFinished(() => app.close());
    for (const id of MODES) await rowsOf(app.tenancy, id, 'insert into tool (weight) values (3)');

    const { file } = await create(true, 'add loans');
    expect(await readFile(file, 'utf8')).not.toMatch(/public|_request|_owner/);
    expect(await create(true, 'again')).toBeUndefined();
    const { tenancy } = await app.open({ migrations: await load(2) });
    expect(await tenancy.migrate()).toMatchObject({ failed: 0 });
    await tenancy.tenants.provision({ id: 'late', isolation: 'schema' });
    await rowsOf(tenancy, 'late', 'insert into tool (weight) values (3)');
    for (const id of [...MODES, 'late']) {
      await inTenant(tenancy, id, (tx) =>
        tx.script(`update tool set grade = 'b'; insert into loan (day, tool_id) select current_date, id from tool`),
      );
      const rows = await rowsOf(
        tenancy,
        id,
        `select name, weight, sign, to_regclass('old') as old
        from tool join loan on tool_id = tool.id left join unit on true`,
      );
      expect(rows).toEqual([{ name: 'a `b` ${c} \\ d;\ne', weight: '3.00', sign: null, old: null }]);
    }
    expect(await tenancy.audit()).toEqual([]);

    await writeFile(join(directory, 'snapshot.json'), '<<<<<<< HEAD');
    await expect(create(true, 'merge')).rejects.toMatchObject({ code: 'migration-invalid' });
  });

  test('a generated file warns of what fails or loses data where there are rows, and of nothing else', async () => {
    const directory = await mkdtemp(join(import.meta.dirname, '.generated-'));
    onTestFinished(() => rm(directory, { recursive: true }));
    async function warningsFor(properties, others = []) {
      const entities = [tenantEntity({ name: 'Pet', properties }), ...others];
      const { file, warnings } = await createMigration({ entities, directory, name: 'x' });
      expect((await readFile(file, 'utf8')).match(/(?<=Warning: ).*/g) ?? []).toEqual(warnings);
      return warnings;
    }
    const Toy = tenantEntity({ name: 'Toy', properties: {} });

    expect(await warningsFor({ name: p.text().nullable(), kind: p.text() }, [Toy])).toEqual([]);
    const harmless = { legs: p.integer().default(4), notes: p.text().nullable() };
    expect(await warningsFor({ name: p.text(), chip: p.text(), ...harmless })).toEqual([
      expect.stringContaining('"kind" of "pet" is dropped'),
      expect.stringContaining('"name" of "pet" becomes required'),
      expect.stringContaining('"chip" of "pet" becomes required'),
      expect.stringContaining('The table "toy" is dropped'),
    ]);
  });

  test('a global entity cannot point at a tenant entity', async () => {
    const Owned = tenantEntity({ name: 'Owned', properties: {} });
    const Shared = globalEntity({ name: 'Shared', properties: { owned: () => p.manyToOne(Owned) } });
    const creating = createMigration({ entities: [Owned, Shared], directory: 'never-made', name: 'x' });
    await expect(creating).rejects.toThrow('Turn the relation round');
  });
});
