import type { Transaction } from 'leasehold/datasource';
import {
  createMessaging,
  defineCommand,
  kafkaBroker,
  messagingStorage,
  type CommandContract,
  type Messaging,
} from 'leasehold/messaging';
import { createSagas, sagaStorage, type SagasOptions } from 'leasehold/saga';
import { withTenant, type StorageModule } from 'leasehold/tenancy';
import { createTestTenancy, testKafka, uniqueName } from 'leasehold/testing';
import { expect, vi } from 'vitest';
import { Order } from './shop.ts';

export const TENANTS = { acme: 'column', bolt: 'schema', cork: 'database' } as const;
export const until = <T>(check: () => T) => vi.waitFor(check, { timeout: 45_000, interval: 20 });
export const asAcme = <T>(work: () => T) => withTenant('acme', work);

/**
 * Handlers leave a trace here that is not idempotent.
 * @public For a test in `e2e`, which a project removes with the example.
 */
export const ledgerStorage: StorageModule = {
  name: 'ledger',
  migrations: [
    {
      name: 'ledger',
      scope: 'database',
      sql: (context) => `
        create table leasehold.ledger (${context.tenantColumn}, number bigint generated always as identity,
          scene text, "order" text, entry text, primary key (tenant_id, number));
        ${context.protect('leasehold.ledger')}`,
    },
  ],
};

export type Bank = Awaited<ReturnType<typeof openBank>>;

/** Real databases and topics for one file of tests. */
export async function openBank(tenants: Partial<typeof TENANTS> = { acme: 'column' }, server?: { adminUrl: string }) {
  const errors: string[] = [];
  const ignore = () => {};
  const logger = { debug: ignore, info: ignore, warn: ignore, error: (_: unknown, text: string) => errors.push(text) };
  const databases = await createTestTenancy({
    storage: [messagingStorage, sagaStorage, ledgerStorage],
    tenants,
    server,
    logger,
  });
  const { tenancy } = databases;
  const { brokers } = await testKafka();
  const broker = kafkaBroker({ brokers, topicPrefix: `${uniqueName('saga')}.`, topics: { partitions: 1 } });
  const running: Messaging[] = [];
  let scenes = 0;

  /** A shop that orchestrates and a bank that takes part, with topics and ledger entries of one test's own. */
  function scene(tenancy = databases.tenancy) {
    const name = `scene-${++scenes}`;
    const command = (verb: string) =>
      defineCommand({ context: `${name}-bank`, name: verb, version: 1, schema: Order, refusals: ['no'] });
    const [Pay, Refund, Ship] = [command('pay'), command('refund'), command('ship')];

    function instance(role: 'shop' | 'bank', options: Partial<SagasOptions> = {}) {
      const service = `${name}-${role}`;
      const messaging = createMessaging({ service, tenancy, broker, logger, sweepInterval: 100 });
      running.push(messaging);
      const sagas = createSagas({ service, tenancy, messaging, logger, ...options });
      const reaches = (status: string, id = 'o1', tenant = 'acme') =>
        until(async () => {
          const saga = await sagas.get(id, { tenant });
          expect(saga.status).toBe(status);
          return saga;
        });
      const handled = async () => (await messaging.stats()).totals.handled;
      return { messaging, sagas, reaches, handled };
    }

    const write = (tx: Transaction, order: string, entry: string) =>
      tx.query('insert into leasehold.ledger (scene, "order", entry) values ($1, $2, $3)', [name, order, entry]);

    /** A bank whose handlers write their command's name, and then do what `behaviour` says. */
    function bank(behaviour: Record<string, (order: string) => unknown> = {}) {
      const made = instance('bank');
      for (const contract of [Pay, Refund, Ship] as CommandContract<typeof Order>[]) {
        made.sagas.handle(contract, async ({ order }, { tx }) => {
          await write(tx, order, contract.name);
          return (await behaviour[contract.name]?.(order)) as never;
        });
      }
      return made;
    }

    async function ledger(order = 'o1', tenant = 'acme'): Promise<string[]> {
      const sql = 'select entry from leasehold.ledger where scene = $1 and "order" = $2 order by number';
      const { rows } = await withTenant(tenant, () => tenancy.db.query<{ entry: string }>(sql, [name, order]));
      return rows.map(({ entry }) => entry);
    }

    return { name, Pay, Refund, Ship, instance, bank, write, ledger };
  }

  const stop = () => Promise.all(running.splice(0).map((messaging) => messaging.stop()));
  return {
    tenancy,
    datasource: databases.datasource,
    open: databases.open,
    errors,
    scene,
    /** Ends a test: its services stop, and its sagas and timers go. */
    async clear() {
      await stop();
      errors.length = 0;
      const tables = ['sagas', 'saga_history', 'saga_fences', 'delayed_messages', 'outbox'];
      for (const { system } of await tenancy.databases()) {
        await system.batch(tables.map((table) => ({ sql: `delete from leasehold.${table}` })));
      }
    },
    close: () => stop().then(databases.close),
  };
}

export const startAll = (...services: { messaging: Messaging }[]) =>
  Promise.all(services.map(({ messaging }) => messaging.start()));

/** Lets a test keep a handler waiting, and know when it has arrived. */
export function gate() {
  const [reached, opened] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  return { reached: reached.promise, open: opened.resolve, pass: () => (reached.resolve(), opened.promise) };
}
