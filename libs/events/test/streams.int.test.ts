import { newId } from 'leasehold/core';
import { createEventStore, defineDecider, defineStream, type EventStore } from 'leasehold/events';
import { defineEvent } from 'leasehold/messaging';
import { withTenant } from 'leasehold/tenancy';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { code, collect, ONE_OF_EACH_MODE, openStore, times, type TestStore } from './support/open-store.ts';
import { funded, paid, Wallet, WalletStream } from './support/wallet.ts';

let store: TestStore;
let events: EventStore;
beforeAll(async () => {
  store = await openStore();
  events = store.events;
});
afterAll(() => store.close());

const asAcme = (test: () => Promise<unknown>) => () => withTenant('acme', test);
const append = (id: string, expectedVersion: number | 'any', ...amounts: number[]) =>
  events.append(WalletStream, id, amounts.map(funded), { expectedVersion });
const history = (id: string) => collect(events.read(WalletStream, id));
const outboxSize = async () => (await store.tenancy.home.system.query('select from leasehold.outbox')).rowCount;

describe.each(ONE_OF_EACH_MODE)('the streams of the tenant %s', (tenant) => {
  it('record who acted and why, and are seen by no other tenant', async () => {
    const id = newId();
    const details = { actor: 'ann', correlationId: 'request-1', causationId: 'message-1' };
    const appended = await withTenant(tenant, () => append(id, 0, 5, 7), details);
    expect(appended.events).toMatchObject([1, 2].map((version) => ({ streamId: id, version, ...details })));
    expect(await withTenant(tenant, () => history(id))).toEqual(appended.events);
    await withTenant('bolt', async () => {
      expect(await history(id)).toEqual([]);
      expect((await append(id, 0, 1)).version).toBe(1);
    });
  });

  it('cannot be changed by the request role', () =>
    withTenant(tenant, async () => {
      for (const sql of ["update lh_events set type = 'x'", 'delete from lh_events', 'truncate lh_events']) {
        await expect(store.db.query(sql)).rejects.toMatchObject(code('42501'));
      }
    }));

  it('take the commands of 50 concurrent writers with no gap and no duplicate', () =>
    withTenant(tenant, async () => {
      const id = newId();
      const results = await Promise.all(times(50, (index) => events.handle(Wallet, id, { fund: index })));
      const stored = await history(id);
      expect(stored.map(({ version }) => version)).toEqual(times(50, (index) => index + 1));
      expect(results.map(({ version }) => stored[version - 1]!.data)).toEqual(times(50, (amount) => ({ amount })));
    }));
});

describe.each([
  ['alone', <T>(work: () => Promise<T>) => work()],
  ['in a transaction', <T>(work: () => Promise<T>) => store.db.transaction(work)],
])('an append %s', (_, run) => {
  it(
    'is a conflict where the stream must not exist and does, or the expected version is too low or too high',
    asAcme(async () => {
      const id = newId();
      await expect(run(() => append(id, 1, 9))).rejects.toMatchObject(code('stream-version-stale'));
      await append(id, 0, 1, 2);
      for (const version of [0, 1, 3, 50]) {
        for (const amounts of [[], [9], [9, 9, 9]]) {
          await expect(run(() => append(id, version, ...amounts))).rejects.toMatchObject(code('stream-version-stale'));
        }
      }
      expect(await history(id)).toHaveLength(2);
    }),
  );

  it(
    'wins whole or not at all among 50 racing writers of different sizes',
    asAcme(async () => {
      const id = newId();
      const amountsOf = (writer: number) => times((writer % 3) + 1, () => writer);
      const write = async (writer: number): Promise<number> => {
        const { version } = await events.load(Wallet, id);
        return run(() => append(id, version, ...amountsOf(writer))).then(
          (result) => result.version,
          (error) => (error.code === 'stream-version-stale' ? write(writer) : Promise.reject(error)),
        );
      };
      const ends = await Promise.all(times(50, write));
      const order = times(50, (writer) => writer).sort((left, right) => ends[left]! - ends[right]!);
      expect((await history(id)).map(({ version, data }) => [version, data])).toEqual(
        order.flatMap(amountsOf).map((amount, index) => [index + 1, { amount }]),
      );
    }),
  );

  it(
    'publishes only mapped events, and nothing after a conflict',
    asAcme(async () => {
      const [id, before] = [newId(), await outboxSize()];
      const write = () => run(() => events.append(WalletStream, id, [funded(3), paid(2)], { expectedVersion: 0 }));
      await write();
      await expect(write()).rejects.toMatchObject(code('stream-version-stale'));
      expect(await outboxSize()).toBe(before + 1);
    }),
  );
});

describe('streams', () => {
  it(
    'commit together, with their outbox rows, or not at all',
    asAcme(async () => {
      const [from, to, before] = [newId(), newId(), await outboxSize()];
      const transfer = (expectedVersion: number) =>
        store.db.transaction(async () => {
          await events.append(WalletStream, from, [paid(4)], { expectedVersion: 0 });
          await append(to, expectedVersion, 4);
        });
      await expect(transfer(7)).rejects.toMatchObject(code('stream-version-stale'));
      expect([await history(from), await outboxSize()]).toEqual([[], before]);
      await transfer(0);
      expect([(await history(from)).length, (await history(to)).length, await outboxSize()]).toEqual([
        1,
        1,
        before + 1,
      ]);
    }),
  );

  it(
    'leave a transaction usable after a conflict or a refusal',
    asAcme(async () => {
      const id = newId();
      await store.db.transaction(async () => {
        await expect(append(id, 4, 1)).rejects.toMatchObject(code('stream-version-stale'));
        await expect(events.handle(Wallet, id, { pay: 1 })).rejects.toMatchObject(code('wallet-empty'));
        await append(id, 'any', 1);
      });
      expect(await history(id)).toHaveLength(1);
    }),
  );

  it(
    'are read a page at a time, as the tenant that asked',
    asAcme(async () => {
      const id = newId();
      await append(id, 0, ...times(1000, (index) => index + 1));
      await append(id, 'any', 1001);
      const query = vi.spyOn(store.db, 'query');
      await events.read(WalletStream, id)[Symbol.asyncIterator]().next();
      expect((await query.mock.results[0]!.value).rows).toHaveLength(500);
      expect(query).toHaveBeenCalledOnce();
      query.mockRestore();
      const reading = events.read(WalletStream, id, { from: 400, to: 1001 });
      const read = await withTenant('bolt', () => collect(reading));
      expect(read.map(({ data }) => data)).toEqual(times(602, (index) => ({ amount: index + 400 })));
    }),
  );

  it(
    'keep any text as it is',
    asAcme(async () => {
      const [id, shop] = ['a\'"\\{},/ é', 'nul \0, broken \ud800, sealed:x, \'"\\{}'];
      await events.append(WalletStream, id, [paid(1, shop), paid(2, shop)], { expectedVersion: 0 });
      expect(await history(id)).toMatchObject([1, 2].map((amount) => ({ streamId: id, data: { amount, shop } })));
    }),
  );

  it(
    'refuse what is unknown, malformed or too large',
    asAcme(async () => {
      const write = (...list: unknown[]) => events.append(WalletStream, newId(), list as [], { expectedVersion: 0 });
      await expect(write({ type: 'fundd', data: {} })).rejects.toThrow('Did you mean "funded"?');
      await expect(write(funded(1.5))).rejects.toMatchObject(code('event-invalid'));
      await expect(write(paid(1, 'x'.repeat(300_000)))).rejects.toMatchObject(code('event-too-large'));
      await expect(write(...times(1001, funded))).rejects.toMatchObject(code('event-too-large'));
      for (const id of ['', 'a\0', 'x'.repeat(201)]) {
        await expect(append(id, 0, 1)).rejects.toMatchObject(code('events-argument-invalid'));
      }
      await expect(append('a', -1, 1)).rejects.toMatchObject(code('events-argument-invalid'));
      const alone = createEventStore({ service: 'wallets', tenancy: store.tenancy });
      await expect(alone.append(WalletStream, 'a', [paid(1)], { expectedVersion: 0 })).rejects.toMatchObject(
        code('events-option-missing'),
      );
    }),
  );

  it('need a tenant', async () => {
    await expect(append('a', 0, 1)).rejects.toMatchObject(code('tenant-missing'));
    await expect(events.listStreams()).rejects.toMatchObject(code('tenant-missing'));
  });

  it('are listed and paged for operators', () =>
    withTenant('crane', async () => {
      const Note = defineStream({ name: 'note', events: { written: Type.Object({}) } });
      const written = { type: 'written', data: {} } as const;
      for (const id of ['b', 'a/1', 'C'])
        await events.append(Note, id, [written, written, written], { expectedVersion: 0 });
      await append('z', 0, 1);
      const first = await events.listStreams({ stream: 'note', limit: 2 });
      const second = await events.listStreams({ stream: 'note', limit: 2, cursor: first.nextCursor! });
      expect([...first.items, ...second.items]).toMatchObject(
        ['C', 'a/1', 'b'].map((streamId) => ({ streamId, version: 3 })),
      );
      expect(second.nextCursor).toBeNull();
      expect((await events.listStreams()).items.at(-1)).toMatchObject({ stream: 'wallet', streamId: 'z' });

      const page = await events.listEvents('note', 'b', { limit: 2 });
      expect(await events.listEvents('note', 'b', { cursor: page.nextCursor! })).toMatchObject({
        items: [{ version: 3, type: 'written', typeVersion: 1 }],
        nextCursor: null,
      });
      await expect(events.listStreams({ cursor: '!' })).rejects.toMatchObject(code('events-argument-invalid'));
      await expect(events.listEvents('note', 'b', { cursor: 'x' })).rejects.toMatchObject(
        code('events-argument-invalid'),
      );
    }));

  it(
    'lift old events with upcasters, and refuse events of a later release',
    asAcme(async () => {
      const First = defineStream({ name: 'parcel', events: { weighed: Type.Object({ kilos: Type.Number() }) } });
      const Third = defineStream({
        name: 'parcel',
        events: { weighed: Type.Object({ grams: Type.Integer(), scale: Type.String() }) },
        upcasters: {
          weighed: {
            1: ({ kilos }: { kilos: number }) => ({ grams: kilos * 1000 }),
            2: (old: { grams: number }) => ({ ...old, scale: 'unknown' }),
          },
        },
      });
      await events.append(First, 'p', [{ type: 'weighed', data: { kilos: 2 } }], { expectedVersion: 0 });
      await events.append(Third, 'p', [{ type: 'weighed', data: { grams: 5, scale: 'A' } }], { expectedVersion: 1 });
      expect((await collect(events.read(Third, 'p'))).map(({ data }) => data)).toEqual([
        { grams: 2000, scale: 'unknown' },
        { grams: 5, scale: 'A' },
      ]);
      await expect(collect(events.read(First, 'p'))).rejects.toMatchObject(code('event-unreadable'));
    }),
  );
});

describe('the command handler', () => {
  it(
    'decides again when an append got in between',
    asAcme(async () => {
      const id = newId();
      await append(id, 0, 10);
      const seen: number[] = [];
      const [inserted, decided] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
      const rival = store.db.transaction(async () => {
        await append(id, 1, 5);
        inserted.resolve();
        await decided.promise;
      });
      await inserted.promise;
      const watched = defineDecider({
        ...Wallet,
        decide(command: { pay: number }, state) {
          seen.push(state.balance);
          decided.resolve();
          return Wallet.decide(command, state);
        },
      });
      expect(await events.handle(watched, id, { pay: 3 })).toMatchObject({ version: 3, state: { balance: 12 } });
      await rival;
      expect(seen).toEqual([10, 15]);
    }),
  );

  it(
    'gives a repeated command id its first result, also when the repeats race or it caused no event',
    asAcme(async () => {
      const id = newId();
      const idle = await events.handle(Wallet, id, 'nothing', { commandId: 'idle' });
      const results = await Promise.all(times(8, () => events.handle(Wallet, id, { fund: 5 }, { commandId: 'one' })));
      await events.handle(Wallet, id, { fund: 1 });
      results.push(await events.handle(Wallet, id, { fund: 5 }, { commandId: 'one' }));
      expect(results[0]).toMatchObject({ version: 1, state: { balance: 5 }, events: [funded(5)] });
      expect(results).toEqual(times(9, () => results[0]));
      expect(await events.handle(Wallet, id, { fund: 9 }, { commandId: 'idle' })).toEqual(idle);
      expect(await history(id)).toHaveLength(2);
    }),
  );

  it(
    'refuses a command whose expected version is stale',
    asAcme(async () => {
      const id = newId();
      await events.handle(Wallet, id, { fund: 1 }, { expectedVersion: 0 });
      await expect(events.handle(Wallet, id, { fund: 1 }, { expectedVersion: 0 })).rejects.toMatchObject(
        code('stream-version-stale'),
      );
    }),
  );

  it(
    'gives the state as of a version or an instant',
    asAcme(async () => {
      const id = newId();
      const at = (await append(id, 0, 1, 2)).events[0]!.recordedAt;
      await vi.waitUntil(() => Date.now() > at.getTime(), { interval: 1 });
      await append(id, 2, 4);
      expect(await events.load(Wallet, id, { version: 1 })).toMatchObject({ version: 1, state: { balance: 1 } });
      expect(await events.load(Wallet, id, { at })).toMatchObject({ version: 2, state: { balance: 3 } });
      expect(await events.load(Wallet, id, { at: new Date(0) })).toEqual({ version: 0, state: Wallet.initial() });
      expect(await events.load(Wallet, id)).toMatchObject({ version: 3, state: { balance: 7 } });
    }),
  );

  it(
    "starts from a snapshot, and discards it when the state's version changes",
    asAcme(async () => {
      const id = newId();
      const evolve = vi.fn(Wallet.evolve);
      const version = (number: number) =>
        defineDecider({ ...Wallet, evolve, snapshot: { name: 'wallet', version: number, every: 10 } });
      const folded = async (number: number, options = {}) => {
        evolve.mockClear();
        return [(await events.load(version(number), id, options)).state.balance, evolve.mock.calls.length];
      };
      await append(id, 0, ...times(20, () => 1));
      await events.handle(version(1), id, { fund: 1 });
      expect(await folded(1)).toEqual([21, 1]);
      expect(await folded(1, { version: 5 })).toEqual([5, 5]);
      expect(await folded(2)).toEqual([21, 21]);
      await events.handle(version(2), id, { fund: 1 });
      expect(await folded(2)).toEqual([22, 1]);
    }),
  );

  it(
    'saves no snapshot of a state that would come back different',
    asAcme(async () => {
      class Tally {
        count = 0;
        add() {
          this.count++;
          return this;
        }
      }
      const counter = defineDecider({
        stream: WalletStream,
        initial: () => new Tally(),
        evolve: (tally) => tally.add(),
        decide: funded,
        snapshot: { name: 'tally', version: 1, every: 1 },
      });
      const id = newId();
      for (const count of [1, 2, 3]) expect((await events.handle(counter, id, 1)).state.count).toBe(count);
      expect(store.warnings.join()).toContain('No snapshot was saved');
    }),
  );
});

it(
  'refuses an append or a command that would leave out a message added by publish()',
  asAcme(async () => {
    const Quiet = defineStream({ name: 'wallet', events: WalletStream.events });
    const decider = defineDecider({ ...Wallet, stream: Quiet });
    const Funded = defineEvent({ context: 'wallets', name: 'funded', version: 1, schema: Type.Object({}) });
    const Loud = Quiet.publish('funded', Funded, () => undefined);
    const [id, refusal] = [newId(), code('events-definition-invalid')];

    await expect(events.append(Quiet, id, [funded(1)], { expectedVersion: 0 })).rejects.toMatchObject(refusal);
    await expect(events.handle(decider, id, { fund: 1 })).rejects.toMatchObject(refusal);
    await events.append(Loud, id, [funded(1)], { expectedVersion: 0 });
    expect(await collect(events.read(Quiet, id))).toHaveLength(1);
  }),
);
