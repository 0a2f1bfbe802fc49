import { createKeyring, generateKey, newId } from 'leasehold/core';
import {
  createEventStore,
  defineDecider,
  defineProjection,
  defineStream,
  personForgotten,
  Sealed,
  type EventStore,
} from 'leasehold/events';
import { defineEvent } from 'leasehold/messaging';
import { createSagas, defineSaga, type Sagas } from 'leasehold/saga';
import { withTenant } from 'leasehold/tenancy';
import { uniqueName } from 'leasehold/testing';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { code, collect, ONE_OF_EACH_MODE, openStore, times, type TestStore } from './support/open-store.ts';
import { funded, Guest, shared, Wallet, walletNow, walletSoon, WalletStream } from './support/wallet.ts';

const Names = Type.Object({ names: Type.Array(Sealed) });
const Shared = defineEvent({ context: 'wallets', name: 'shared', version: 1, schema: Names });
const Announced = defineStream({ name: 'wallet', events: WalletStream.events }).publish(
  'shared',
  Shared,
  ({ data }) => ({
    names: data.holders.flatMap(({ name }) => name ?? []),
  }),
);
const Snapshotted = defineDecider({ ...Wallet, snapshot: { name: 'wallet', version: 1, every: 1 } });
const welcome = defineSaga({ name: 'welcome', version: 1, input: Names }).step('note', { run: ({ input }) => input });

/** Rows that gather several streams. */
const guests = defineProjection({
  name: 'guests',
  entity: Guest,
  from: [WalletStream],
  mode: 'inline',
  rows: (event) => (event.type === 'shared' ? event.data.holders.map(({ name }) => name ?? 'unknown') : undefined),
  evolve: (row, event) =>
    event.type === 'shared'
      ? { party: event.data.holders.map(({ name }) => name).join(), visits: (row?.visits ?? 0) + 1 }
      : row,
});

const patiently = { timeout: 45_000 };
const forgotten: string[] = [];
let store: TestStore;
let events: EventStore;
let sagas: Sagas;

beforeAll(async () => {
  store = await openStore();
  events = store.events;
  events.register(Announced, walletNow, walletSoon, guests);
  sagas = createSagas(store);
  sagas.register(welcome);
  store.messaging.subscribe(Shared, (data) => sagas.start(welcome, data, { id: `welcome-${data.names.length}` }));
  store.messaging.subscribe(Shared, () => Promise.reject(new Error('Broken.')), {
    name: 'broken',
    retries: 0,
  });
  store.messaging.subscribe(personForgotten('wallets'), ({ person }, { tenant }) =>
    forgotten.push(`${tenant} ${person}`),
  );
  await store.messaging.start();
});
afterAll(() => store.close());

const person = (name: string) => ({ id: newId(), name: `${name} ${uniqueName('Surname')}` });
const share = (id: string, ...holders: { id: string; name: string | null }[]) =>
  events.append(WalletStream, id, [shared(...holders)], { expectedVersion: 'any' });
const holdersIn = async (table: string, id: string) =>
  (await store.rows(`select holders from ${table} where id = $1`, id))[0]?.holders;
const openAll = (names: string[]) => Promise.all(names.map((name) => events.people.open(name)));

/** The tables of the tenant's database, and of the home database, in which a text can be read. */
async function tablesWith(tenant: string, text: string): Promise<string[]> {
  const found = new Set<string>();
  for (const { system } of [await store.tenancy.databaseOf(tenant), store.tenancy.home]) {
    const { rows } = await system.query<{ path: string; name: string }>(
      "select format('%I.%I', schema_name, table_name) as path, table_name as name from leasehold.tenant_tables",
    );
    const forms = [text, Buffer.from(text).toString('hex')];
    const results = await system.batch(
      rows.map(({ path }) => ({ sql: `select from ${path} t where t::text ~ any($1)`, values: [forms] })),
    );
    rows.forEach(({ name }, index) => results[index]!.rowCount > 0 && found.add(name));
  }
  return [...found].sort();
}

async function readFromKafka(tenant: string): Promise<{ names: string[] }> {
  const consumer = store.client.consumer({ groupId: uniqueName('reader'), maxWaitTimeInMs: 50 });
  const { promise, resolve } = Promise.withResolvers<string>();
  await consumer.subscribe({ topic: store.kafka.topicPrefix + Shared.topic, fromBeginning: true });
  await consumer.run({
    async eachMessage({ message: { headers, value } }) {
      if (String(headers?.ce_tenant) === tenant && String(headers?.ce_type) === Shared.type) resolve(String(value));
    },
  });
  return JSON.parse(await promise.finally(() => consumer.disconnect()));
}

describe.each(ONE_OF_EACH_MODE)('when one of two people named in an event of the tenant %s is forgotten', (tenant) => {
  it('they are unreadable in events, snapshots, read models, saga state, parked messages and Kafka; the other remains', () =>
    withTenant(tenant, async () => {
      const [id, ann, bob] = [newId(), person('Ann'), person('Bob')];
      await events.append(Announced, id, [shared(ann, bob)], { expectedVersion: 0 });
      await events.projections.waitFor(walletSoon, await events.handle(Snapshotted, id, { fund: 1 }), patiently);
      const parked = async () => (await store.messaging.parked.list({ tenant })).items;
      await expect.poll(parked, patiently).toHaveLength(1);
      await expect.poll(async () => (await sagas.get('welcome-2')).status, patiently).toBe('completed');
      const copies = [
        (await sagas.get('welcome-2')).input,
        JSON.parse((await store.messaging.parked.get((await parked())[0]!.id)).payload!),
        await readFromKafka(tenant),
      ] as { names: string[] }[];
      for (const { names } of copies) expect(await openAll(names)).toEqual([ann.name, bob.name]);
      expect(await tablesWith(tenant, ann.name)).toEqual(['guest', 'wallet_now', 'wallet_soon']);
      const [snapshot] = await store.rows<{ state: string }>('select * from lh_snapshots where stream_id = $1', id);
      expect(snapshot!.state).toMatch(/^ENC\(/);

      await events.people.forget(ann.id);

      expect(await tablesWith(tenant, ann.name)).toEqual([]);
      for (const { names } of copies) expect(await openAll(names)).toEqual([null, bob.name]);
      expect((await collect(events.read(WalletStream, id)))[0]).toMatchObject(shared({ ...ann, name: null }, bob));
      expect([await holdersIn('wallet_now', id), await holdersIn('wallet_soon', id)]).toEqual(
        times(2, () => `?,${bob.name}`),
      );
      expect(await store.rows('select from lh_snapshots where stream_id = $1', id)).toEqual([]);
      // A copy of the snapshot, as from a backup, is of no use either.
      await store.db.query('insert into lh_snapshots select * from json_populate_record(null::lh_snapshots, $1)', [
        snapshot,
      ]);
      expect((await events.load(Snapshotted, id)).state).toEqual({ balance: 1, holders: [null, bob.name] });
      await expect.poll(() => forgotten, patiently).toContain(`${tenant} ${ann.id}`);
    }));
});

describe('forgetting', () => {
  const asBolt = (test: () => Promise<unknown>) => () => withTenant('bolt', test);

  it(
    'leaves the read models equal to a rebuild',
    asBolt(async () => {
      const [ann, bob] = [person('Ann'), person('Bob')];
      for (const holder of [ann, ann, bob]) await share(newId(), holder);
      await events.people.forget(ann.id);
      const rows = () => store.rows('select id, party, visits from guest order by id');
      const refreshed = await rows();
      expect(refreshed.map(({ visits }) => visits).sort()).toEqual([1, 2]);
      await events.projections.rebuild(guests);
      expect(await rows()).toEqual(refreshed);
    }),
  );

  it(
    'reaches a rebuild that is under way',
    asBolt(async () => {
      const [id, ann] = [newId(), person('Ann')];
      await events.projections.waitFor(walletSoon, await share(id, ann), patiently);
      await events.projections.rebuild(walletNow, { signal: AbortSignal.abort() });
      expect(await tablesWith('bolt', ann.name)).toContain('lh_rebuild_rows');
      await events.people.forget(ann.id);
      expect(await tablesWith('bolt', ann.name)).toEqual([]);
      await events.projections.rebuild(walletNow);
      expect(await holdersIn('wallet_now', id)).toBe('?');
    }),
  );

  it(
    'leaves nothing behind of writes that race it, and applies no event twice',
    asBolt(async () => {
      const [ann, ids] = [person('Ann'), times(6, newId)];
      await share(ids[0]!, ann);
      const writeUntilRefused = async (id: string): Promise<unknown> =>
        share(id, ann).then(
          () => writeUntilRefused(id),
          (error) => expect(error).toMatchObject(code('person-forgotten')),
        );
      const writers = ids.map(writeUntilRefused);
      await expect.poll(async () => (await events.load(Wallet, ids[5]!)).version, patiently).toBeGreaterThan(2);
      await events.people.forget(ann.id);
      await Promise.all(writers);
      expect(await tablesWith('bolt', ann.name)).toEqual([]);
      await expect.poll(async () => (await events.projections.status(walletSoon)).lag.events, patiently).toBe(0);
      const rows = (table: string) => store.rows(`select id, trail, holders from ${table} order by id`);
      expect(await rows('wallet_soon')).toEqual(await rows('wallet_now'));
    }),
  );

  it(
    'is undone with its transaction, can be repeated, and holds for one tenant only',
    asBolt(async () => {
      const [id, ann] = [newId(), person('Ann')];
      const holders = async () => (await events.load(Wallet, id)).state.holders;
      await share(id, ann);
      await withTenant('acme', () => share(id, ann));
      const undone = store.db.transaction(() =>
        events.people.forget(ann.id).then(() => Promise.reject(new Error('No.'))),
      );
      await expect(undone).rejects.toThrow('No.');
      const stale = store.db.transaction(() => events.people.forget(ann.id), { isolation: 'repeatable read' });
      await expect(stale).rejects.toMatchObject(code('events-in-transaction'));
      expect(await holders()).toEqual([ann.name]);
      await events.people.forget(ann.id);
      await events.people.forget(ann.id);
      await events.append(WalletStream, id, [funded(1), shared({ ...ann, name: null })], { expectedVersion: 1 });
      expect(await holders()).toEqual([null]);
      expect(await withTenant('acme', holders)).toEqual([ann.name]);
    }),
  );
});

describe('personal data', () => {
  it('is opened only by its tenant, and only with the keyring', async () => {
    const [id, ann] = [newId(), person('Ann')];
    const sealed = await withTenant('acme', () => events.people.seal(ann.id, ann.name));
    expect(await withTenant('bolt', () => events.people.open(sealed))).toBeNull();
    await withTenant('acme', async () => {
      expect(await events.people.open(sealed)).toBe(ann.name);
      await expect(events.people.open(ann.name)).rejects.toMatchObject(code('sealed-value-invalid'));
      await expect(sagas.start(welcome, { names: [ann.name] })).rejects.toThrow('must match pattern');
      await share(id, ann);
      expect((await events.listEvents('wallet', id)).items).toMatchObject([shared({ ...ann, name: null })]);

      const { service, tenancy } = store;
      const withoutKeys = createEventStore({ service, tenancy });
      await expect(withoutKeys.load(Wallet, id)).rejects.toMatchObject(code('events-option-missing'));
      const withOtherKeys = createEventStore({ service, tenancy, keyring: createKeyring(generateKey()) });
      await expect(withOtherKeys.load(Wallet, id)).rejects.toMatchObject(code('secret-unreadable'));
    });
  });
});
