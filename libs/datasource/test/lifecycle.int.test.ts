import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { withDataSource } from 'leasehold/datasource';
import { startTcpProxy } from 'leasehold/testing';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import {
  eventually,
  failure,
  holdOpen,
  insert,
  openRouter,
  PASSWORD,
  scalar,
  thrownBy,
  useDatabases,
  whereIs,
} from './support/rig.ts';

const rig = useDatabases('a', 'b');
const open = (options) => openRouter({ datasources: rig.datasources, primary: 'a', ...options });
const terminate = () =>
  rig.admin.query('select pg_terminate_backend(pid) from pg_stat_activity where usename = $1', [rig.role]);
const sleeping = async () => (await rig.backends()).filter(({ wait_event: event }) => event === 'PgSleep').length;
beforeEach(() => Promise.all(['a', 'b'].map((key) => rig.directly(key, 'delete from note'))));

async function proxyTo(key) {
  const proxy = await startTcpProxy(rig.urlOf(key));
  onTestFinished(() => proxy.close());
  return proxy;
}

describe('at run time', () => {
  test('a router starts with no datasource; they are added, listed, replaced and removed', async () => {
    const router = openRouter();
    const where = () => withDataSource('x', () => whereIs(router.db));
    await expect(where()).rejects.toMatchObject(failure('datasource-unknown', 'There are none'));
    router.add('x', rig.datasources.a);
    router.setGroup('all', { members: ['x'] });
    expect(await where()).toBe('a');
    expect(thrownBy(() => router.add('all', rig.datasources.b))).toMatchObject(failure('datasource-name-taken'));
    await router.replace('x', rig.datasources.b);
    expect(await where()).toBe('b');
    expect(router.list()).toEqual([
      {
        name: 'x',
        engine: 'postgres',
        server: expect.any(String),
        database: rig.nameOf('b'),
        user: rig.role,
        logins: {},
        groups: ['all'],
      },
    ]);
    await expect(router.remove('x')).rejects.toMatchObject(failure('datasource-in-use', 'groups.all'));
    await router.remove('all');
    await router.remove('x');
    expect([router.has('x'), router.stats(), await rig.backends()]).toEqual([
      false,
      { servers: [], datasources: [] },
      [],
    ]);
  });

  describe.each([
    ['removed', (router) => router.remove('b'), 'datasource-unknown'],
    ['replaced', (router) => router.replace('b', rig.datasources.a), 'a'],
  ])('a datasource is %s during a slow transaction', (_, change, afterwards) => {
    test('it drains: that transaction and those in the queue commit, and new work follows the change', async () => {
      const router = open({ pool: { max: 1, drainTimeout: '1m' } });
      const db = router.at({ datasource: 'b' });
      const slow = await holdOpen(db, (tx) => insert(tx, 1));
      const queued = insert(db, 3);
      let drained = false;
      const draining = change(router).then(() => (drained = true));
      expect(await whereIs(db).catch(({ code }) => code)).toBe(afterwards);
      expect(drained).toBe(false);
      await Promise.all([slow.finish(() => insert(db, 2)), queued, draining]);
      expect((await rig.backends()).map(({ datname }) => datname)).not.toContain(rig.nameOf('b'));
      expect(await rig.ids('b')).toEqual([1, 2, 3]);
    });

    test('at the deadline it is cut off, on the server too', async () => {
      const router = open({ pool: { max: 1, drainTimeout: 50 } });
      const db = router.at({ datasource: 'b' });
      const slow = db
        .transaction((tx) => insert(tx, 1).then(() => tx.query('select pg_sleep(100)')))
        .catch((error) => error);
      await eventually(sleeping).toBe(1);
      const queued = insert(db, 2).catch((error) => error);
      await change(router);
      expect([await slow, await queued]).toMatchObject([failure('connection-lost'), failure('datasource-closed')]);
      await eventually(rig.backends).toEqual([]);
      expect(await rig.ids('b')).toEqual([]);
    });
  });

  test('a replacement under load loses no query', async () => {
    const router = open({ budget: 4 });
    const seen = [];
    let loaded = true;
    const load = Array.from({ length: 8 }, async () => {
      while (loaded) seen.push(await router.db.transaction(whereIs));
    });
    for (const key of 'baba') {
      await router.replace('a', rig.datasources[key]);
      await eventually(() => seen.at(-1)).toBe(key);
    }
    loaded = false;
    await Promise.all(load);
  });

  test('a closed router lets running work end, and refuses more', async () => {
    const router = open({ pool: { drainTimeout: '1m' } });
    const held = await holdOpen(router.db);
    const closing = router.close();
    await expect(whereIs(router.db)).rejects.toMatchObject(failure('datasource-closed'));
    await Promise.all([held.finish((tx) => insert(tx, 1)), closing]);
    expect([await rig.backends(), await rig.ids('a')]).toEqual([[], [1]]);
  });
});

describe('the server drops a connection: the process lives, and the connection is discarded', () => {
  test('an idle one', async () => {
    const router = open({ budget: 1 });
    await whereIs(router.db);
    await terminate();
    await eventually(() => router.stats().servers[0].open).toBe(0);
    expect(await whereIs(router.db)).toBe('a');
  });

  test('one in the instant of its log-in', async () => {
    const packet = (type, body) => Buffer.from(`${type}\0\0\0${String.fromCharCode(body.length + 4)}${body}`);
    const answer = [packet('R', '\0\0\0\0'), packet('Z', 'I'), packet('E', 'SFATAL\0C57P01\0Mterminating\0\0')];
    const server = createServer((socket) =>
      socket.on('error', () => {}).once('data', () => socket.end(Buffer.concat(answer))),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close());
    const { db } = openRouter({ datasources: { a: { url: `postgres://app@127.0.0.1:${server.address().port}/a` } } });
    await expect(db.query('select')).rejects.toMatchObject(failure('datasource-unreachable', 'terminating'));
  });

  test('one that a transaction has checked out', async () => {
    const router = open({ budget: 1 });
    const held = await holdOpen(router.db, (tx) => insert(tx, 1));
    await terminate();
    await eventually(rig.backends).toEqual([]);
    await expect(held.finish((tx) => insert(tx, 2))).rejects.toMatchObject({
      code: 'connection-lost',
      transient: true,
    });
    expect(await scalar(router.db.query('select count(*) from note'))).toBe('0');
  });

  test('one at work: a read is sent again, and a write is not', async () => {
    const { db } = open();
    const slowUntilReleased = 'select pg_sleep(100) where not exists (table note)';
    const read = db.read(slowUntilReleased);
    const write = db.query(`insert into note select 2 from (${slowUntilReleased}) slow`).catch((error) => error);
    await eventually(sleeping).toBe(2);
    await rig.directly('a', 'insert into note values (1)');
    await terminate();
    expect([await read, await write]).toMatchObject([{ rows: [] }, failure('connection-lost')]);
  });

  test('a write whose answer was lost is reported as such, and has happened once', async () => {
    const proxy = await proxyTo('a');
    const { db } = openRouter({ datasources: { a: { url: proxy.url } } });
    const lock = await holdOpen(open().db, (tx) => tx.query('lock note'));
    const write = db.query('insert into note select count(*) from note').catch((error) => error);
    await eventually(async () => (await rig.backends()).some(({ wait_event_type: type }) => type === 'Lock')).toBe(
      true,
    );
    proxy.stall();
    await lock.finish();
    await eventually(() => rig.ids('a')).toEqual([0]);
    proxy.cut();
    proxy.restore();
    expect([await write, await rig.ids('a')]).toMatchObject([failure('connection-lost'), [0]]);
  });
});

describe('health', () => {
  async function openWithOneDown(onOpenFailure, health) {
    const proxy = await proxyTo('b');
    proxy.cut();
    const datasources = { a: rig.datasources.a, b: { url: proxy.url, onOpenFailure } };
    return { proxy, router: open({ datasources, health: { coolDown: 20, ...health } }) };
  }

  test('one datasource is down at start: the router starts, health names the datasource, and it is readmitted', async () => {
    const { proxy, router } = await openWithOneDown();
    expect(router.health().map(({ status }) => status)).toEqual(['unknown', 'unknown']);
    await router.start();
    expect(await whereIs(router.db)).toBe('a');
    expect(router.health()).toEqual([
      { name: 'a', status: 'healthy' },
      { name: 'b', status: 'sick', error: expect.stringContaining('datasource "b"') },
    ]);
    proxy.restore();
    await eventually(() => router.health()[1]).toEqual({ name: 'b', status: 'healthy' });
    expect(router.logs.map(({ message }) => message)).toEqual([
      'A datasource is sick',
      'A datasource is healthy again',
    ]);
  });

  test('with the policy "fail", the start fails', async () => {
    await expect((await openWithOneDown('fail')).router.start()).rejects.toMatchObject(
      failure('datasource-unreachable'),
    );
  });

  test('with the policy "retry", the start waits for the datasource, but not for ever', async () => {
    const { proxy, router } = await openWithOneDown('retry', { coolDown: '1h' });
    const starting = router.start();
    await eventually(() => router.health()[1].status).toBe('sick');
    proxy.restore();
    await starting;
    expect(router.health()[1].status).toBe('healthy');
    const impatient = await openWithOneDown('retry', { retryFor: 10 });
    await expect(impatient.router.start()).rejects.toMatchObject(failure('datasource-unreachable'));
  });

  test('probes find a datasource that dies while idle, and its group leaves it alone for the cool-down', async () => {
    const proxy = await proxyTo('b');
    const datasources = { a: rig.datasources.a, b: { url: proxy.url } };
    const router = open({
      datasources,
      groups: { g: { members: ['a', 'b'] } },
      health: { interval: 10, coolDown: '1h' },
    });
    await router.start();
    proxy.cut();
    await eventually(() => router.health()[1].status).toBe('sick');
    proxy.restore();
    const twice = async () =>
      (await whereIs(router.at({ datasource: 'g' }))) + (await whereIs(router.at({ datasource: 'g' })));
    expect(await twice()).toBe('aa');
    expect(await router.open('b')).toEqual({ name: 'b', status: 'healthy' });
    expect(await twice()).toBe('ab');
  });

  test('a pool with nothing to spare is not sick', async () => {
    const router = open({ budget: 1, pool: { acquireTimeout: 10 } });
    const held = await holdOpen(router.db);
    expect(await router.open('a')).toEqual({ name: 'a', status: 'healthy' });
    await held.finish();
  });

  test('a refused password appears in no error, log or report', async () => {
    const router = openRouter({ datasources: { a: { url: rig.urlOf('a').replace(PASSWORD, `${PASSWORD}x`) } } });
    const error = await whereIs(router.db).catch((thrown) => thrown);
    expect(error).toMatchObject(failure('datasource-unreachable', 'authentication'));
    expect(inspect([error, router.logs, router.health(), router.list(), router.stats()], { depth: 9 })).not.toContain(
      PASSWORD,
    );
  });
});

describe('init scripts', () => {
  test('they run once and in order before the first use, also in instances that start together', async () => {
    const init = ['create table if not exists made (n serial)', 'insert into made default values'];
    const instances = [1, 2, 3].map(() => openRouter({ datasources: { a: { ...rig.datasources.a, init } } }));
    await Promise.all([...instances, ...instances].map(({ db }) => db.query('table made')));
    expect(await rig.directly('a', 'table made')).toHaveLength(3);
  });

  test('a failure names the script and keeps work out, and the next use tries again', async () => {
    const { db } = openRouter({ datasources: { a: { ...rig.datasources.a, init: ['select 1', 'table needed'] } } });
    await expect(whereIs(db)).rejects.toMatchObject(
      failure('datasource-init-failed', 'Init script 2 of datasource "a"'),
    );
    await rig.directly('a', 'create table needed ()');
    expect(await whereIs(db)).toBe('a');
  });
});
