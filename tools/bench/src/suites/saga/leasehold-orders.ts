import { newId } from 'leasehold/core';
import { prepared } from 'leasehold/datasource';
import { createMessaging, defineCommand, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { createSagas, defineSaga, sagaStorage } from 'leasehold/saga';
import { withTenant, type StorageModule } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import Type from 'typebox';
import type { Bench } from '../../harness/bench.ts';
import { TENANT, until } from '../messaging/rig.ts';
import { STEPS, type Orders } from './orders.ts';

const Order = Type.Object({ order: Type.String() });
const command = (context: string, name: string) => defineCommand({ context, name, version: 1, schema: Order });
const stepIn = (context: string) => ({ send: command(context, 'write'), undo: command(context, 'erase') });

const WRITE = prepared('insert into leasehold.writes (id) values ($1)');
const writeStorage: StorageModule = {
  name: 'writes',
  migrations: [
    {
      name: 'writes',
      scope: 'database',
      sql: (context) => `
        create table leasehold.writes (${context.tenantColumn}, id uuid, primary key (tenant_id, id));
        ${context.protect('leasehold.writes')}`,
    },
  ],
};

/** An orchestrator and three participants, each a service with its own database, relay and consumer. */
export async function leaseholdOrders(bench: Bench, server: { adminUrl: string }, brokers: string[]): Promise<Orders> {
  async function open(service: string) {
    const storage = [messagingStorage, sagaStorage, writeStorage];
    const { tenancy, router } = await createTestTenancy({ server, storage, tenants: { [TENANT]: 'column' } });
    bench.onEnd(() => tenancy.close().then(() => router.close()));
    const messaging = createMessaging({ service, tenancy, broker: kafkaBroker({ brokers }) });
    bench.onEnd(() => messaging.stop());
    return { service, tenancy, messaging, sagas: createSagas({ service, tenancy, messaging }) };
  }
  const [orchestrator, ...participants] = await Promise.all([open('orders'), ...STEPS.map(open)]);

  const waiting = new Map<string, PromiseWithResolvers<void>>();
  const saga = defineSaga({ name: 'order', version: 1, input: Order })
    .step(STEPS[0], stepIn(STEPS[0]))
    .step(STEPS[1], stepIn(STEPS[1]))
    .step(STEPS[2], stepIn(STEPS[2]))
    .onCompleted(({ input, tx }) => tx.afterCommit(() => waiting.get(input.order)?.resolve()))
    .onCompensated(({ input, failure }) =>
      waiting.get(input.order)?.reject(new Error(`An order failed: ${failure.reason}`)),
    );
  orchestrator.sagas.register(saga);
  for (const { service, sagas } of participants) {
    sagas.handle(stepIn(service).send, async ({ order }, { tx }) => void (await tx.query(WRITE, [order])));
    sagas.handle(stepIn(service).undo, async ({ order }, { tx }) => {
      await tx.query('delete from leasehold.writes where id = $1', [order]);
    });
  }
  const services = [orchestrator, ...participants].map(({ messaging }) => messaging);
  await Promise.all(services.map((messaging) => messaging.start()));
  await until(() => services.every((messaging) => messaging.ready()));

  let ended = 0;
  return {
    async order() {
      const [id, end] = [newId(), Promise.withResolvers<void>()];
      waiting.set(id, end);
      await withTenant(TENANT, () => orchestrator.sagas.start(saga, { order: id }));
      await end.promise;
      waiting.delete(id);
      ended++;
    },
    ended: () => ended,
    writes: () =>
      Promise.all(
        participants.map(
          async ({ tenancy }) => (await tenancy.home.system.query('select from leasehold.writes')).rowCount,
        ),
      ),
  };
}
