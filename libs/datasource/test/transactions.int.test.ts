import { AsyncResource } from 'node:async_hooks';
import * as fc from 'fast-check';
import { currentTransaction, outsideTransaction, withDataSource } from 'leasehold/datasource';
import { beforeEach, describe, expect, test } from 'vitest';
import { failure, holdOpen, insert, openRouter, scalar, useDatabases } from './support/rig.ts';

const rig = useDatabases('a', 'b');
const open = (options) => openRouter({ datasources: rig.datasources, primary: 'a', ...options });
const fail = () => Promise.reject(new Error('on purpose'));
const [SAVEPOINT, INDEPENDENT] = [{ propagation: 'savepoint' }, { propagation: 'independent' }];
beforeEach(() => Promise.all(['a', 'b'].map((key) => rig.directly(key, 'delete from note'))));

describe('propagation', () => {
  test('calls and inner transactions join the one in scope, and roll back with it', async () => {
    const { db } = open();
    const work = db.transaction(async (tx) => {
      await insert(db, 1);
      await db.transaction(async (inner) => insert(inner, 2));
      expect([currentTransaction(), await scalar(tx.query('select count(*) from note'))]).toEqual([tx, '2']);
      await fail();
    });
    await expect(work).rejects.toThrow('on purpose');
    expect(await rig.ids('a')).toEqual([]);
  });

  test('independent work and work outside the transaction outlast its rollback, on any datasource', async () => {
    const { db } = open();
    const work = db.transaction(async () => {
      await insert(db, 1);
      await db.transaction(() => insert(db, 2), INDEPENDENT);
      await outsideTransaction(() => insert(db, 3));
      await withDataSource('b', () => db.transaction(() => insert(db, 4), INDEPENDENT));
      await fail();
    });
    await expect(work).rejects.toThrow('on purpose');
    expect([await rig.ids('a'), await rig.ids('b')]).toEqual([[2, 3], [4]]);
  });

  test.each([
    ['a failed statement', (db) => insert(db, 1)],
    ['a joined function that threw', (db) => db.transaction(fail)],
  ])('catching %s does not let the rest commit', async (_, failing) => {
    const { db } = open();
    const work = db.transaction(() => insert(db, 1).then(() => failing(db).catch(() => {})));
    await expect(work).rejects.toMatchObject(failure('transaction-aborted', 'savepoint'));
    expect(await rig.ids('a')).toEqual([]);
  });

  test('any tree of savepoints keeps the rows and hooks of just those that succeeded', async () => {
    const { db } = open();
    const { block } = fc.letrec((tie) => ({
      step: fc.oneof({ maxDepth: 3 }, fc.constantFrom('query', 'defer'), tie('block')),
      block: fc.record({
        steps: fc.array(tie('step'), { maxLength: 3 }),
        end: fc.constantFrom('ok', 'ok', 'throw', 'bad query', 'bad deferred'),
      }),
    }));
    const check = async (root) => {
      let lastId = 0;
      const hooks = [];
      const run = ({ steps, end }) =>
        db
          .transaction(async (tx) => {
            const kept = [];
            for (const step of steps) {
              if (typeof step === 'object') kept.push(...(await run(step)));
              else {
                const id = ++lastId;
                await tx[step]('insert into note values ($1)', [id]);
                tx.afterCommit(() => hooks.push(id));
                kept.push(id);
              }
            }
            if (end === 'throw') await fail();
            if (end !== 'ok') await tx[end === 'bad query' ? 'query' : 'defer']('select 1 / 0');
            return kept;
          }, SAVEPOINT)
          .then(
            (kept) => (expect(end).toBe('ok'), kept),
            () => (expect(end).not.toBe('ok'), []),
          );
      const kept = await run(root);
      const { rows } = await db.query('with gone as (delete from note returning id) select id from gone order by 1');
      expect([rows.map(({ id }) => id), hooks]).toEqual([kept, kept]);
    };
    await fc.assert(fc.asyncProperty(block, check), { seed: 4, numRuns: 300 });
  });

  test('work beside an open savepoint is refused, since its rollback would undo that work', async () => {
    const { db } = open();
    await db.transaction(async (tx) => {
      const gate = Promise.withResolvers();
      const saving = db.transaction(() => gate.promise, SAVEPOINT);
      await expect(insert(tx, 1)).rejects.toMatchObject(failure('transaction-busy'));
      gate.resolve();
      await saving;
    });
  });
});

describe('one database', () => {
  const mismatch = failure('transaction-target-mismatch', /outbox.*saga/);

  test('the datasource is switched inside a transaction: a typed error, and no write to either', async () => {
    const router = open();
    const { db } = router;
    const switches = [
      () => withDataSource('b', () => insert(db, 1)),
      (tx) => withDataSource('b', () => insert(tx, 1)),
      () => withDataSource('b', () => db.transaction((inner) => insert(inner, 1))),
      () => insert(router.at({ datasource: 'a', database: rig.nameOf('b') }), 1),
      () => insert(open().db, 1),
    ];
    for (const attempt of switches) await db.transaction((tx) => expect(attempt(tx)).rejects.toMatchObject(mismatch));
    expect([await rig.ids('a'), await rig.ids('b')]).toEqual([[], []]);
  });

  test.each([
    ['at once', (target) => target],
    ['later', async (target) => target],
  ])('the tenant is switched inside a transaction, by a resolver that answers %s', async (_, answer) => {
    let tenant = 'acme';
    const db = open().bind(() => answer({ datasource: 'a', settings: { 'app.tenant': tenant } }));
    const work = db.transaction(async (tx) => {
      await insert(tx, 1);
      tenant = 'globex';
      await insert(tx, 2);
    });
    await expect(work).rejects.toThrow(/another tenant/);
    expect(await rig.ids('a')).toEqual([]);
  });

  test("work that outlives its transaction gets an error, and not someone else's connection", async () => {
    const { db } = open({ budget: 1 });
    const late = await db.transaction(async (tx) => {
      await insert(tx, 1);
      return [() => insert(tx, 2), AsyncResource.bind(() => insert(db, 3)), async () => tx.defer('select')];
    });
    const other = await holdOpen(db);
    for (const work of late) await expect(work()).rejects.toMatchObject(failure('transaction-ended'));
    await other.finish();
    expect(await rig.ids('a')).toEqual([1]);
  });

  test('a joined function that was not awaited rolls the transaction back', async () => {
    const { db } = open();
    const gate = Promise.withResolvers();
    let stray;
    const work = db.transaction(async () => {
      stray = db.transaction((tx) => insert(tx, 1).then(() => gate.promise.then(() => insert(tx, 2))));
    });
    await expect(work).rejects.toMatchObject(failure('transaction-ended'));
    gate.resolve();
    await expect(stray).rejects.toMatchObject(failure('transaction-ended'));
    expect(await rig.ids('a')).toEqual([]);
  });

  test('BEGIN and COMMIT by hand are errors, and the next caller inherits no transaction', async () => {
    const { db } = open({ budget: 1 });
    await expect(db.query('begin')).rejects.toMatchObject(failure('transaction-unmanaged'));
    await expect(db.transaction((tx) => tx.query('commit'))).rejects.toMatchObject(failure('transaction-unmanaged'));
    await insert(db, 1);
    expect(await rig.ids('a')).toEqual([1]);
  });
});

describe('options', () => {
  test('read-only and the isolation level reach the server', async () => {
    const { db } = open();
    await expect(db.transaction(() => insert(db, 1), { readOnly: true })).rejects.toMatchObject({ code: '25006' });
    const deferring = db.transaction(async (tx) => tx.defer('insert into note values (1)'), { readOnly: true });
    await expect(deferring).rejects.toMatchObject({ code: '25006' });
    for (const isolation of ['read committed', 'repeatable read', 'serializable']) {
      expect(await scalar(db.transaction(() => db.query('show transaction_isolation'), { isolation }))).toBe(isolation);
    }
  });

  test('an isolation that is unknown, or stronger than the outer one, is refused', async () => {
    const { db } = open();
    const refused = failure('transaction-options-mismatch');
    await expect(db.transaction(fail, { isolation: 'serializable; drop table note' })).rejects.toMatchObject(refused);
    const nested = db.transaction(() => db.transaction(fail, { isolation: 'serializable' }));
    await expect(nested).rejects.toMatchObject(refused);
  });

  test('a serialization failure is retried only on request, and hooks of the failed attempt never run', async () => {
    const { db } = open();
    await insert(db, 1);
    const hooks = [];
    function conflictOnce(retries) {
      let attempts = 0;
      const work = async (tx) => {
        const attempt = ++attempts;
        tx.afterCommit(() => hooks.push(attempt));
        await tx.query('table note');
        if (attempt === 1) await rig.directly('a', `update note set body = 'theirs'`);
        await tx.query(`update note set body = 'ours'`);
      };
      return db.transaction(work, { isolation: 'serializable', retries });
    }
    await expect(conflictOnce()).rejects.toMatchObject({ code: '40001' });
    await conflictOnce(1);
    expect(hooks).toEqual([2]);
  });

  test('other failures are never retried', async () => {
    let attempts = 0;
    const work = open().db.transaction((tx) => (attempts++, tx.query('select 1 / 0')), { retries: 3 });
    await expect(work).rejects.toMatchObject({ code: '22012' });
    expect(attempts).toBe(1);
  });

  test('hooks run after the commit with the connection given back, and a failing one is only logged', async () => {
    const router = open({ budget: 1 });
    await router.db.transaction(async (tx) => {
      await insert(tx, 1);
      tx.afterCommit(fail);
      tx.afterCommit(() => router.db.query('insert into note select id + 1 from note'));
    });
    expect(await rig.ids('a')).toEqual([1, 2]);
    expect(router.logs.filter(({ level }) => level === 'error')).toMatchObject([{ err: { message: 'on purpose' } }]);
  });

  test('a commit that the server refuses rejects, and runs no hook', async () => {
    const { db } = open();
    await rig.directly('a', 'create table late (n int unique deferrable initially deferred)');
    const hooks = [];
    for (const send of ['query', 'defer']) {
      const work = db.transaction(async (tx) => {
        tx.afterCommit(() => hooks.push(send));
        await tx[send]('insert into late values (1), (1)');
      });
      await expect(work).rejects.toMatchObject({ code: '23505' });
    }
    expect(hooks).toEqual([]);
  });

  test('a transaction that sends nothing takes no connection', async () => {
    const router = open();
    expect(await router.db.transaction(async () => 'nothing')).toBe('nothing');
    expect(router.stats().servers[0].opened).toBe(0);
  });
});
