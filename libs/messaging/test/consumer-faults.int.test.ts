import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { kafkaBroker, type Messaging } from 'leasehold/messaging';
import { startTcpProxy, testPostgres } from 'leasehold/testing';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createWorld, range, silent, until, type World } from './support/world.ts';

let world: World;
beforeAll(async () => {
  world = await createWorld({ tenants: { acme: 'column', bolt: 'column', cork: 'database' }, budget: 40 });
});
afterAll(() => world.close());

const body = (key: string, version: number, text = '') => JSON.stringify({ key, version, text });
const home = () => world.tenancy.home.system;

describe.concurrent('consuming under faults', () => {
  test('a message that kills the process is parked, and those around it are handled once', async () => {
    const { service, instance, Changed, foreign, topic, record, effects } = world.scene();
    const keys = ['before', 'fatal', 'after'];
    await world.produce(
      topic,
      range(2).flatMap((version) => keys.map((key) => foreign(`${key}-${version}`, key, body(key, version)))),
    );
    const { datasource, brokers, topicPrefix } = world;
    const env = { ...process.env, SETTINGS: JSON.stringify({ datasource, brokers, topicPrefix, service }) };
    const program = fileURLToPath(new URL('support/doomed-consumer.ts', import.meta.url));
    const operator = instance();
    const settled = async () =>
      (await operator.stats()).parked === 1 && Object.values(await effects()).flat().length === 4;

    let deaths = 0;
    for (let alive = false; !alive; deaths++) {
      expect(deaths).toBeLessThan(6);
      const child = spawn(process.execPath, ['--conditions=source', program], { env, stdio: 'ignore' });
      const exit = once(child, 'exit');
      try {
        await until(async () => expect(child.signalCode === 'SIGKILL' || (alive = await settled())).toBe(true));
      } finally {
        child.kill('SIGKILL');
        await exit;
      }
      // As if the dead process's claims had had time to lapse.
      await home().query(
        'update leasehold.held_messages set retry_at = now() where service = $1 and claim is not null',
        [service],
      );
    }
    expect(await effects()).toEqual({ before: [1, 2], after: [1, 2] });
    const { items } = await operator.parked.list();
    expect(items).toMatchObject([{ messageId: 'fatal-1', reason: expect.stringMatching(/process died/) }]);

    operator.subscribe(Changed, record);
    await operator.start();
    await operator.parked.replay(items[0]!.id);
    await until(async () => expect(await effects()).toEqual({ before: [1, 2], fatal: [1, 2], after: [1, 2] }));
  }, 120_000);

  test('a slow handler that has lost its partition to another member has one effect with it', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const [entered, release] = [Promise.withResolvers<number>(), Promise.withResolvers<void>()];
    const slow = instance({ drainTimeout: 1 });
    slow.subscribe(Changed, async (data, message, tx) => {
      await record(data, message, tx);
      entered.resolve((await tx.query<{ pid: number }>('select pg_backend_pid() as pid')).rows[0]!.pid);
      await release.promise;
    });
    await slow.start();
    for (const version of range(2)) await publish(slow, 'acme', 'a', version);
    const backend = await entered.promise;
    await slow.stop();

    const second = instance();
    second.subscribe(Changed, record);
    await second.start();
    const blocked = 'select from pg_stat_activity where $1 = any(pg_blocking_pids(pid))';
    await until(async () => expect((await home().query(blocked, [backend])).rowCount).toBe(1));
    expect(await effects()).toEqual({});
    release.resolve();
    await until(async () => expect(await effects()).toEqual({ a: [1, 2] }));
  });

  test('while the database is away nothing counts as poison, and consuming resumes unaided', async () => {
    const { instance, Changed, record, effects, foreign, topic } = world.scene();
    const proxy = await startTcpProxy(world.datasource.url);
    const { tenancy } = await world.open({ datasource: { ...world.datasource, url: proxy.url } });
    let refusals = 0;
    const count = (_: object, text: string) => void (text.includes('Consuming waits') && refusals++);
    const messaging = instance({ tenancy, logger: { debug: count, info: count, warn: count, error: count } });
    messaging.subscribe(Changed, record, { retries: 0 });
    await messaging.start();
    await world.produce(topic, [foreign('1', 'a', body('a', 1))]);
    await until(async () => expect(await effects()).toEqual({ a: [1] }));

    proxy.cut();
    await world.produce(
      topic,
      [2, 3, 4].map((version) => foreign(`${version}`, 'a', body('a', version))),
    );
    await until(() => expect(refusals).toBeGreaterThan(4));
    const groupId = `${world.topicPrefix}${messaging.service}.${Changed.topic}`;
    const [committed] = await world.admin((admin) => admin.fetchOffsets({ groupId, topics: [topic] }));
    expect(Number(committed?.partitions[0]?.offset)).toBeLessThanOrEqual(1);
    proxy.restore();
    await until(async () => expect(await effects()).toEqual({ a: range(4) }));
    expect((await messaging.stats()).parked).toBe(0);
    await messaging.stop();
    await proxy.close();
  });

  test("one tenant's dead database does not stop the partition, and its messages are kept", async () => {
    const { instance, Changed, record, effects, foreign, topic } = world.scene();
    const { system } = await world.tenancy.databaseOf('cork');
    const name = (await system.query<{ name: string }>('select current_database() as name')).rows[0]!.name;
    const admin = new pg.Client((await testPostgres()).adminUrl);
    await admin.connect();
    try {
      await admin.query(`alter database "${name}" allow_connections false`);
      await admin.query('select pg_terminate_backend(pid) from pg_stat_activity where datname = $1', [name]);
      const messaging = instance();
      messaging.subscribe(Changed, record, { retries: 0 });
      await messaging.start();
      const ofBoth = (version: number) =>
        ['cork', 'acme'].map((tenant) => ({
          ...foreign(`${version}`, 'a', body('a', version), { ce_tenant: tenant }),
          key: `${tenant}/a`,
        }));
      await world.produce(topic, range(10).flatMap(ofBoth));
      await until(async () => expect(await effects()).toEqual({ a: range(10) }));
      await until(async () =>
        expect(await messaging.stats()).toMatchObject({
          parked: 0,
          retrying: 1,
          waiting: 9,
          lag: { [Changed.topic]: 0 },
        }),
      );
    } finally {
      await admin.query(`alter database "${name}" allow_connections true`);
      await admin.end();
    }
    await until(async () => expect(await effects('cork')).toEqual({ a: range(10) }));
  });

  test.each([
    { slow: 'key', keyOf: () => 'slow' },
    { slow: 'tenant', keyOf: (version: number) => `slow-${version % 30}` },
  ])('a slow $slow with more messages than fit in memory does not hold up the partition', async ({ keyOf }) => {
    const { instance, Changed, record, effects, publish, foreign, topic } = world.scene();
    const release = Promise.withResolvers<void>();
    const messaging = instance({ tenantConcurrency: 2 });
    messaging.subscribe(Changed, async (data, message, tx) => {
      if (message.tenant === 'acme') await release.promise;
      await record(data, message, tx);
    });
    const large = range(72).map((version) =>
      foreign(`${version}`, keyOf(version), body(keyOf(version), version, 'x'.repeat(100_000))),
    );
    for (let from = 0; from < large.length; from += 9) await world.produce(topic, large.slice(from, from + 9));
    await messaging.start();
    await publish(messaging, 'bolt', 'a', 1);
    await until(async () => expect(await effects('bolt')).toEqual({ a: [1] }));
    expect((await messaging.stats()).waiting).toBeGreaterThan(0);
    release.resolve();
    await until(async () => expect(await effects()).toEqual({ ...Object.groupBy(range(72), keyOf) }));
  });

  test('instances come and go while handlers fail now and then, and every key gets each version once, in order', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const broker = kafkaBroker({ brokers: world.brokers, topicPrefix: world.topicPrefix, topics: { partitions: 4 } });
    await broker.client('test', silent).prepare(Changed.topic);
    let calls = 0;
    const start = async (): Promise<Messaging> => {
      const messaging = instance({ broker, tenantConcurrency: 4 });
      messaging.subscribe(
        Changed,
        async (data, message, tx) => {
          await record(data, message, tx);
          if (++calls % 17 === 0) throw new Error('now and then');
        },
        { backoff: { initial: 5, max: '1m' } },
      );
      await messaging.start();
      await until(() => expect(messaging.ready()).toBe(true));
      return messaging;
    };
    const keys = range(6).map(String);
    const writer = instance({ broker });
    await writer.start();
    let changing = true;
    let versions = 0;
    const writing = (async () => {
      while (changing) {
        const version = ++versions;
        await Promise.all(keys.map((key) => publish(writer, 'acme', key, version)));
        await new Promise((resolve) => setTimeout(resolve, 60));
      }
    })();
    const first = await start();
    await start();
    await first.stop();
    await start();
    changing = false;
    await writing;
    await until(async () =>
      expect(await effects()).toEqual(Object.fromEntries(keys.map((key) => [key, range(versions)]))),
    );
  });
});
