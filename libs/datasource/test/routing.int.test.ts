import { setImmediate as tick } from 'node:timers/promises';
import { bindDataSource, currentDataSource, withDataSource } from 'leasehold/datasource';
import { freePort } from 'leasehold/testing';
import { describe, expect, test } from 'vitest';
import { failure, holdOpen, openRouter, scalar, useDatabases, whereIs } from './support/rig.ts';

const rig = useDatabases('a', 'b', 'c');
const open = (options) => openRouter({ datasources: rig.datasources, primary: 'a', ...options });

describe('switching', () => {
  test('the innermost choice wins, and the outer one is back after a throw', async () => {
    const { db } = open();
    const seen = [await whereIs(db)];
    await withDataSource('b', async () => {
      const inner = withDataSource('c', async () => {
        seen.push(await whereIs(db));
        throw new Error('inner');
      });
      await expect(inner).rejects.toThrow('inner');
      seen.push(await whereIs(db), currentDataSource());
    });
    expect([...seen, await whereIs(db)]).toEqual(['a', 'c', 'b', 'b', 'a']);
  });

  test('callers that wait for one shared connection each keep their own choice', async () => {
    const { db } = open({ budget: 1 });
    const names = [...'abcabccbaabc'];
    expect(await Promise.all(names.map((name) => withDataSource(name, () => whereIs(db))))).toEqual(names);
  });

  test("a datasource's name is misspelt: the error lists the known names", async () => {
    const { db } = open({ datasources: { orders: rig.datasources.a, reports: rig.datasources.b }, primary: 'orders' });
    await expect(withDataSource('reprots', () => whereIs(db))).rejects.toMatchObject(
      failure('datasource-unknown', /Did you mean "reports"\? The known names are orders, reports\./),
    );
    await expect(withDataSource(undefined, () => whereIs(db))).rejects.toMatchObject(failure('datasource-unknown'));
  });

  test('falling back to the primary is an opt-in, and never applies to a target', async () => {
    const router = open({ fallbackToPrimary: true });
    expect(await withDataSource('nowhere', () => whereIs(router.db))).toBe('a');
    await expect(whereIs(router.at({ datasource: 'nowhere' }))).rejects.toMatchObject(failure('datasource-unknown'));
  });

  test('a lone datasource is the primary; among several, none is unless named', async () => {
    expect(await whereIs(openRouter({ datasources: { b: rig.datasources.b } }).db)).toBe('b');
    await expect(whereIs(open({ primary: undefined }).db)).rejects.toMatchObject(
      failure('datasource-unknown', 'primary'),
    );
  });

  test("an object's methods run on its datasource, or on their own, also as generators", async () => {
    const { db } = open();
    class Reports {
      #db = db;
      plain = () => whereIs(this.#db);
      async both() {
        return [await whereIs(this.#db), await this.archived()];
      }
      archived() {
        return whereIs(this.#db);
      }
      overruled() {
        return withDataSource('a', () => whereIs(this.#db));
      }
      async *stream() {
        await tick();
        yield await whereIs(this.#db);
      }
    }
    const reports = bindDataSource(new Reports(), 'b', { archived: 'c' });
    const seen = [reports.plain(), reports.both(), reports.overruled(), Array.fromAsync(reports.stream())];
    expect(await Promise.all(seen)).toEqual(['b', ['b', 'c'], 'a', ['b']]);
    expect(() => bindDataSource(new Reports(), 'b', { archivd: 'c' })).toThrow('Did you mean "archived"?');
  });

  test('routing decisions are traced only on request', async () => {
    const [quiet, tracing] = [open(), open({ traceRouting: true, groups: { g: { members: ['b'] } } })];
    await whereIs(quiet.db);
    await withDataSource('g', () => whereIs(tracing.db));
    expect(quiet.logs).toEqual([]);
    expect(tracing.logs).toMatchObject([{ level: 'debug', asked: 'g', datasource: 'b', reason: 'group member' }]);
  });
});

describe('targets', () => {
  test('another database of the server needs no registration', async () => {
    const router = open();
    expect(await whereIs(router.at({ datasource: 'a', database: rig.nameOf('c') }))).toBe('c');
    await expect(whereIs(router.at({ datasource: 'a', database: 'x'.repeat(64) }))).rejects.toMatchObject(
      failure('sql-text-invalid'),
    );
  });

  test('a missing database or an unknown login fails its own work, and leaves the datasource healthy', async () => {
    const router = open();
    await whereIs(router.db);
    const missing = router.at({ datasource: 'a', database: rig.nameOf('gone') });
    await expect(whereIs(missing)).rejects.toMatchObject(failure('datasource-unreachable', 'does not exist'));
    await expect(whereIs(router.at({ datasource: 'a', login: 'owner' }))).rejects.toMatchObject(
      failure('datasource-unknown'),
    );
    expect(router.health()[0].status).toBe('healthy');
  });

  test("a target's settings last for its own statement or transaction only", async () => {
    const router = open({ budget: 1 });
    const read = `select current_setting('app.who', true)`;
    const ann = router.at({ datasource: 'a', settings: { 'app.who': "ann'; --" } });
    expect(await scalar(ann.query(read))).toBe("ann'; --");
    expect(await scalar(ann.transaction((tx) => tx.query(read)))).toBe("ann'; --");
    expect(await scalar(router.db.query(read))).toBe('');
  });

  test('a guard that raises keeps the statement from running', async () => {
    const guarded = open().at({ datasource: 'a', guard: '1 / (pg_backend_pid() * 0)' });
    await expect(guarded.query('insert into note values (1)')).rejects.toMatchObject({ code: '22012' });
    expect(await rig.ids('a')).toEqual([]);
  });
});

describe('groups', () => {
  const members = ['a', 'b', 'c'];
  async function turns(router, count) {
    let order = '';
    while (order.length < count) order += await withDataSource('g', () => whereIs(router.db));
    return order;
  }
  const groupOf = (config) => open({ groups: { g: { members, ...config } } });

  test('round-robin takes turns', async () => expect(await turns(groupOf(), 6)).toBe('abcabc'));

  test('weights give shares, spread evenly', async () => {
    expect(await turns(groupOf({ weights: { a: 4 } }), 12)).toBe('aabacaaabaca');
  });

  test('random reaches every member, in no fixed cycle', async () => {
    const order = await turns(groupOf({ strategy: 'random' }), 90);
    expect(new Set(order)).toEqual(new Set(members));
    expect(order).toMatch(/(.)\1/);
  });

  test('least-busy avoids members that are at work', async () => {
    const router = groupOf({ strategy: 'least-busy' });
    const held = await Promise.all(['a', 'c'].map((datasource) => holdOpen(router.at({ datasource }))));
    expect(await turns(router, 4)).toBe('bbbb');
    await Promise.all(held.map(({ finish }) => finish()));
  });

  test("a user's strategy chooses, but only among the members", async () => {
    expect(await turns(groupOf({ strategy: (all) => all.at(-1).name }), 2)).toBe('cc');
    await expect(turns(groupOf({ strategy: () => 'z' }), 1)).rejects.toMatchObject(failure('datasource-unknown'));
  });

  test('a transaction stays on one member', async () => {
    const db = groupOf().at({ datasource: 'g' });
    expect(await db.transaction(async (tx) => [await whereIs(tx), await whereIs(db)])).toEqual(['a', 'a']);
  });

  test('a member that is down is passed over, and no caller sees an error', async () => {
    const down = { url: `postgres://nobody@127.0.0.1:${await freePort()}/none` };
    const router = open({ datasources: { ...rig.datasources, down }, groups: { g: { members: ['down', 'b'] } } });
    expect(await turns(router, 4)).toBe('bbbb');
    expect(router.health().at(-1)).toMatchObject({ name: 'down', status: 'sick' });
  });
});
