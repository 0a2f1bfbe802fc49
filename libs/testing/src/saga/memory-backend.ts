import { DEFAULT_RETENTION, type SagaBackend } from '#saga-engine';
import { describeIssues, newId, toMilliseconds } from 'leasehold/core';
import type { Contract, Message } from 'leasehold/messaging';
import { requireScope } from 'leasehold/tenancy';
import { checkOf } from '#core-internal';
import { testingError } from '../errors.ts';
import type { MemoryDatabase } from './memory-database.ts';

export type Receivers = Map<string, (data: never, message: Message) => Promise<void>>;

const SERVICE = 'saga-test';

const ignore = () => {};

export const addressOf = ({ type, version }: Contract) => `${type}@${version}`;

/** What is stored passes through JSON, as it does in PostgreSQL and Kafka. */
const stored = <T>(value: T) => JSON.parse(JSON.stringify(value ?? null)) as T;
const keyOf = (key: string) => `${requireScope().tenant}/${key}`;

export function createMemoryBackend(
  db: MemoryDatabase,
  receivers: Receivers,
  { now, random }: Pick<SagaBackend, 'now' | 'random'>,
): SagaBackend {
  const sagas: SagaBackend['sagas'] = {
    async insert(tx, record, history) {
      if (db.tables.sagas.has(keyOf(record.id))) return false;
      sagas.add(tx, record, history);
      return true;
    },
    add: (_tx, record, history) =>
      void db.tables.sagas.set(keyOf(record.id), stored({ record, history: [...history] })),
    lock: async (_tx, id) => (await sagas.read(id))?.record,
    update(_tx, record, added) {
      const { record: before, history } = db.tables.sagas.get(keyOf(record.id))!;
      if (before.revision !== record.revision - 1) throw new Error('The saga has changed since it was read.');
      db.tables.sagas.set(keyOf(record.id), stored({ record, history: [...history, ...added] }));
    },
    read: async (id) => structuredClone(db.tables.sagas.get(keyOf(id))),
  };

  const waitersOf = ({ type, key }: { type: string; key: string }) => {
    const name = keyOf(`${type}/${key}`);
    const all = Object.entries(db.tables.eventKeys.get(name) ?? {});
    return { all, replace: (next: typeof all) => void db.tables.eventKeys.set(name, Object.fromEntries(next)) };
  };
  const eventKeys: SagaBackend['eventKeys'] = {
    add: (_tx, { id, run }, event) => waitersOf(event).replace([...waitersOf(event).all, [run, id]]),
    remove: (_tx, { run }, event) => waitersOf(event).replace(waitersOf(event).all.filter(([other]) => other !== run)),
    find: async (_tx, event, after, limit) =>
      waitersOf(event)
        .all.sort()
        .flatMap(([run, saga]) => (run > (after ?? '') ? { saga, run } : []))
        .slice(0, limit),
  };

  const outbox: SagaBackend['outbox'] = {
    async publish(
      contract,
      data,
      { id = newId(), key = contract.key?.(data) ?? id, headers = {}, at, delay = 0 } = {},
    ) {
      checkData(contract, data);
      const { tenant, actor, causationId, correlationId = id } = requireScope();
      const { type, version } = contract;
      const origin = { tenant, actor, causationId, correlationId, source: SERVICE, time: new Date(now()) };
      const message = { id, type, version, key, headers, ...origin };
      const dueAt = at?.getTime() ?? now() + toMilliseconds(delay);
      await db.transaction(async () => db.tables.messages.push({ contract, data: stored(data), message, dueAt }));
      return id;
    },
    async cancel(id) {
      db.tables.messages = db.tables.messages.filter(({ message, dueAt }) => message.id !== id || dueAt <= now());
    },
  };

  return {
    service: SERVICE,
    // Every failure is in the saga's history, where a test can assert on it.
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    fenceRetention: toMilliseconds(DEFAULT_RETENTION),
    now,
    random,
    db,
    outbox,
    sagas,
    eventKeys,
    fences: {
      lock: async (_tx, key) => db.tables.fences.get(keyOf(key)) ?? { state: 'new' },
      save: (_tx, key, fence) => void db.tables.fences.set(keyOf(key), stored(fence)),
      exists: async (key) => db.tables.fences.has(keyOf(key)),
      add(_tx, key, fence) {
        if (db.tables.fences.has(keyOf(key))) throw new Error(`The fence ${key} is taken.`);
        db.tables.fences.set(keyOf(key), stored(fence));
      },
    },
    subscribe(contracts, handler, { transaction } = {}) {
      const once = (data: never, message: Message) =>
        db.transaction(async () => {
          if (db.tables.inbox.has(message.id)) return;
          db.tables.inbox.add(message.id);
          await handler(data, message);
        });
      for (const contract of [contracts].flat() as Contract[])
        receivers.set(addressOf(contract), transaction ? once : handler);
    },
  };
}

function checkData({ schema, type }: Contract, data: unknown): void {
  const check = checkOf(schema);
  if (check.accepts(data)) return;
  throw testingError('saga-test-misused', `The data does not fit ${type}: ${describeIssues(check.issues(data))}`);
}
