import { newId } from 'leasehold/core';
import { defineDecider, defineStream } from 'leasehold/events';
import { withTenant } from 'leasehold/tenancy';
import pg from 'pg';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { collect, openStore, times, type TestStore } from './support/open-store.ts';

let store: TestStore;
beforeAll(async () => void (store = await openStore()));
afterAll(() => store.close());

const Changed = Type.Object({ by: Type.Integer(), saw: Type.Integer(), extra: Type.Optional(Type.Unknown()) });
const TillStream = defineStream({ name: 'till', events: { changed: Changed } });
let folded = 0;
const Till = defineDecider({
  stream: TillStream,
  initial: () => ({ cash: 0, extra: undefined as unknown }),
  evolve(state, { data }) {
    folded++;
    return { cash: state.cash + data.by, extra: data.extra ?? state.extra };
  },
  decide({ by, extra }: { by: number | number[]; extra?: unknown }, { cash }) {
    if (cash + [by].flat()[0] < 0) throw new Error('Too little cash');
    return [by]
      .flat()
      .map((one) => ({ type: 'changed' as const, data: { by: one, saw: cash, ...(extra && { extra }) } }));
  },
});
const seen = async (id) => (await collect(store.events.read(TillStream, id))).map(({ data }) => data.saw);

describe.each([
  ['by itself', (work) => work()],
  ['in a transaction', (work) => store.db.transaction(work)],
])('a command %s', (_, around) => {
  const change = (id, by, events = store.events, extra?) => around(() => events.handle(Till, id, { by, extra }));
  const test = (name, work) => it(name, () => withTenant('acme', () => work(newId())));

  test('folds only its own events, after one that this instance handled', async (id) => {
    for (const by of [1, 2, 3]) await change(id, by);
    folded = 0;
    expect(await change(id, [4, 5])).toMatchObject({ version: 5, state: { cash: 15 } });
    expect(folded).toBe(2);
  });

  test('is accepted or refused by what another instance has done since', async (id) => {
    const other = store.anotherStore();
    await change(id, 5);
    await change(id, -5, other);
    await expect(change(id, -5)).rejects.toThrow('Too little cash');
    await change(id, 1);
    await change(id, 9, other);
    await change(id, -10);
    expect(await seen(id)).toEqual([0, 5, 0, 1, 10]);
  });

  test('notices a stream that went back, and reached the same version by other events', async (id) => {
    await change(id, 100);
    const admin = new pg.Client(store.adminUrl);
    await admin.connect();
    await admin.query('delete from lh_events where stream_id = $1', [id]).finally(() => admin.end());
    await change(id, 1, store.anotherStore());
    await expect(change(id, -100)).rejects.toThrow('Too little cash');
  });

  test("does not see what a caller did to an earlier result, nor another tenant's stream", async (id) => {
    (await change(id, 5)).state.cash = 1000;
    expect((await withTenant('bolt', () => change(id, 1))).state.cash).toBe(1);
    expect((await change(id, 1)).state.cash).toBe(6);
  });

  test('does not see a command that was rolled back', async (id) => {
    await change(id, 5);
    const undone = store.db.transaction(() => change(id, 50).then(() => Promise.reject(new Error('Undone'))));
    await expect(undone).rejects.toThrow('Undone');
    expect((await change(id, 1)).state.cash).toBe(6);
  });

  test('sees earlier events as they are stored', async (id) => {
    await change(id, 1, store.events, new Date(0));
    expect((await change(id, 1)).state.extra).toBe('1970-01-01T00:00:00.000Z');
  });

  test('takes its turn among the commands of two instances', async (id) => {
    const writers = [store.events, store.events, store.anotherStore()];
    await Promise.all(
      writers.map(async (events) => {
        for (let n = 0; n < 20; n++) await change(id, 1, events);
      }),
    );
    expect(await seen(id)).toEqual(times(60, (at) => at));
  });
});
