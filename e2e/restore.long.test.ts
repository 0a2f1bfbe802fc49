import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { findProgram, startPostgres } from 'leasehold/testing';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { api, eventually } from './support/api.ts';
import { usePlatform } from './support/platform.ts';
import { openShop } from './support/shop.ts';

const run = promisify(execFile);
const runbook = readFileSync('docs/guides/restoring-servers.md', 'utf8');
const [, ...RECOVER] = /```sh([^`]*)```/.exec(runbook)[1].trim().split(' ');
const SERVICES = ['inventory', 'billing', 'rentals'];

// A PostgreSQL of its own, since it is restored.
const platform = usePlatform({ postgresUrl: undefined });

async function leasehold(...args) {
  const env = { LEASEHOLD_DATA_DIR: platform.stack.dataDir };
  const { stdout } = await run(process.execPath, ['--conditions=source', 'tools/cli/src/main.ts', ...args], { env });
  return args.includes('--json') ? JSON.parse(stdout) : stdout.trim();
}

const recover = (...flags) => leasehold(...RECOVER, '--json', ...flags);
const times = (count, work) => Promise.all(Array.from({ length: count }, () => work()));

async function failingChecks(service) {
  return (await api(platform.stack.service(service).url).send('GET', '/health/ready')).body.failing;
}

async function open(tenant, isolation) {
  const admin = await platform.createTenant(tenant, isolation);
  const shop = await openShop(admin, { dailyRate: '1.00', stock: 100, deposit: '1000.00' });
  const books = async () => ({
    usage: (await admin.get(`/inventory/items/${shop.item.id}/usage`)).bookings,
    available: await shop.available(),
    balance: await shop.balance(),
  });
  const hasBookings = (count) =>
    eventually(async () =>
      expect(await books()).toEqual({ usage: count, available: 100 - count, balance: `${1000 - 3 * count}.00` }),
    );
  return { ...shop, admin, books, hasBookings };
}

/** Keeps one of a service's tables locked until the result is called. */
async function lock(service, table) {
  const client = new pg.Client(platform.adminUrlOf(service));
  await client.connect();
  await client.query(`begin; lock table ${table}`);
  return () => client.end();
}

async function expectNothingParked() {
  for (const service of SERVICES) expect((await platform.operator.get(`/${service}/ops/parked`)).items).toEqual([]);
}

/** Control hears of a server's return with the instances' next reports, and places no tenant until then. */
const expectHomeHealthy = () =>
  eventually(async () =>
    expect((await platform.operator.get('/control/datasources')).items).toMatchObject([{ status: 'healthy' }]),
  );

describe('the runbook for a restore', { timeout: 180_000 }, () => {
  test('has nothing to do on a platform that is well', async () => {
    const audited = (await platform.operator.get('/control/audit')).items;
    expect(await leasehold(...RECOVER)).toBe('Nothing to do: no database waits to be settled.');
    expect((await platform.operator.get('/control/audit')).items).toEqual(audited);
  });

  test('brings back the instant of the backup, and finishes the events and sagas that were in flight', async () => {
    const [shop, apart] = [await open('acme', 'column'), await open('dune', 'database')];
    const countUsage = await lock('inventory', 'item_usage');
    await times(6, shop.book);
    await platform.stack.service('billing').stop();
    const inFlight = await times(4, apart.place);
    const backup = await platform.stack.postgres.backUp();

    await Promise.all([countUsage(), platform.stack.service('billing').start()]);
    const later = [...(await times(20, shop.book)), ...(await times(5, apart.book))];
    await platform.createTenant('late', 'database');
    await Promise.all([shop.hasBookings(26), apart.hasBookings(9)]);

    await platform.stack.service('rentals').kill();
    await backup.restore();
    await platform.stack.service('rentals').start();
    for (const service of SERVICES)
      await eventually(async () => expect(await failingChecks(service)).toContain('recovery'));
    await eventually(async () => expect(await shop.books()).toEqual({ usage: 0, available: 94, balance: '982.00' }));

    const report = await recover();
    expect(report).toMatchObject({ caughtUp: true, disagreements: [] });
    expect(report.settled.map(({ service }) => service)).toEqual(expect.arrayContaining([...SERVICES, 'control']));
    for (const { id } of inFlight) expect(await apart.outcome(id)).toMatchObject({ status: 'confirmed' });
    await Promise.all([shop.hasBookings(6), apart.hasBookings(4)]);
    expect(await shop.admin.send('GET', `/rentals/bookings/${later[0].id}`)).toMatchObject({ status: 404 });
    expect(await platform.operator.send('GET', '/inventory/ops/tenants/late')).toMatchObject({ status: 404 });
    await expectNothingParked();
    expect(await recover()).toEqual({ settled: [], leftOut: [] });
    await shop.book();
    await shop.hasBookings(7);
    await expectHomeHealthy();
  });

  test('settles a failover to a standby that was behind', async () => {
    const { postgres } = platform.stack;
    const shop = await open('bolt', 'schema');
    await times(3, shop.book);
    await shop.hasBookings(3);
    const standby = await startPostgres({ replicaOf: postgres });
    onTestFinished(() => standby.stop());
    await standby.crash();
    await times(10, shop.book);
    await shop.hasBookings(13);

    await postgres.failOverTo(standby);
    await postgres.promote();
    await eventually(async () => expect(await failingChecks('rentals')).toContain('recovery'));
    expect(await recover()).toMatchObject({ disagreements: [] });
    await shop.book();
    await shop.hasBookings(4);
    await expectNothingParked();
    await expectHomeHealthy();
  });

  describe('when only one service went back', () => {
    /** Dumps a service's home database, and returns what puts the dump back. */
    async function dump(service) {
      const url = platform.adminUrlOf(service);
      const { stdout } = await run(await findProgram('pg_dump'), ['--clean', '--create', url], { maxBuffer: 1e8 });
      return async () => {
        await platform.stack.service(service).stop();
        const restoring = run(await findProgram('psql'), ['-q', '-v', 'ON_ERROR_STOP=1', platform.stack.adminUrl]);
        restoring.child.stdin.end(stdout);
        await restoring;
        await platform.stack.service(service).start();
      };
    }
    const about = (tenant, { disagreements }) => disagreements.filter((found) => found.tenant === tenant);

    test('a participant catches up, and the steps that it can no longer take are listed', async () => {
      const admin = await platform.createTenant('cork', 'column');
      const shop = await openShop(admin, { dailyRate: '1.00', deposit: '3.00' });
      const restore = await dump('billing');
      await shop.book();
      await admin.post(`/billing/accounts/${shop.account.id}/deposits`, { amount: '6.00' });
      // The two charges come again in any order, so only the first may fit the restored balance.
      const unpaid = await shop.book({ quantity: 2 });
      await restore();

      expect(about('cork', await recover())).toEqual([
        {
          tenant: 'cork',
          saga: expect.stringContaining(unpaid.id),
          problem: expect.stringContaining('with the step "charge" done, but billing has not applied it'),
          fix: expect.stringContaining('Carry out the step in billing'),
        },
      ]);
      expect(await shop.balance()).toBe('0.00');
    });

    test("an orchestrator's lost sagas are listed with each step that is still applied", async () => {
      const shop = await open('echo', 'column');
      await shop.book();
      const restore = await dump('rentals');
      const lost = await shop.book();
      await restore();

      const found = about('echo', await recover());
      expect(found.map(({ saga, fix }) => [saga.includes(lost.id), fix.split('.')[0]]).sort()).toEqual([
        [true, 'Undo the step in billing by hand'],
        [true, 'Undo the step in inventory by hand'],
      ]);
      expect(about('echo', await recover('--compare'))).toEqual(found);
    });

    test("control's lost tenants and decisions are listed, with commands that mend them", async () => {
      const restore = await dump('control');
      const shop = await open('fern', 'schema');
      await leasehold('tenant', 'suspend', 'echo');
      await leasehold('tenant', 'move', 'cork', '--isolation', 'schema');
      await restore();

      const ofTenants = ({ disagreements }) =>
        disagreements.filter(({ saga, tenant }) => !saga && tenant !== '_platform');
      const found = ofTenants(await recover());
      expect(new Set(found.map(({ tenant }) => tenant))).toEqual(new Set(['cork', 'echo', 'fern']));
      for (const command of new Set(found.map(({ fix }) => /^Run leasehold ([^,.]*)/.exec(fix)[1])))
        await leasehold(...command.split(' '));
      expect(ofTenants(await recover('--compare'))).toEqual([]);
      await (await platform.signIn('fern')).get(`/inventory/admin/items/${shop.item.id}`);
    });
  });
});
