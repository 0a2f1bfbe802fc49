import { createEventStore, defineDecider, defineProjection, defineStream, eventStorage } from 'leasehold/events';
import { createMessaging, defineEvent, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { p, tenantEntity } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import Type, { type Static } from 'typebox';
import type { Bench } from '../../harness/bench.ts';

export const CONNECTIONS = 10;
/** A tenant for each of the harness's workers. */
export const WRITERS = Array.from({ length: 16 }, (_, worker) => `writer-${worker}`);

const Line = Type.Object({ sku: Type.String(), quantity: Type.Integer(), price: Type.String() });
export type Line = Static<typeof Line>;

const LineAdded = defineEvent({ context: 'orders', name: 'line-added', version: 1, schema: Line });

export const OrderStream = defineStream({ name: 'order', events: { 'line-added': Line } }).publish(
  'line-added',
  LineAdded,
  ({ data }) => data,
);

export const Order = defineDecider({
  stream: OrderStream,
  initial: () => 0,
  evolve: (units, { data }) => units + data.quantity,
  decide: (data: Line) => ({ type: 'line-added', data }),
});

const OrderTotal = tenantEntity({ name: 'OrderTotal', properties: { lines: p.integer(), units: p.integer() } });

export const orderTotals = defineProjection({
  name: 'order-totals',
  entity: OrderTotal,
  from: [OrderStream],
  mode: 'inline',
  evolve: (row = { lines: 0, units: 0 }, { data }) => ({ lines: row.lines + 1, units: row.units + data.quantity }),
});

export type Orders = Awaited<ReturnType<typeof openOrders>>;

export async function openOrders(bench: Bench, server: { adminUrl: string }) {
  const test = await createTestTenancy({
    server,
    entities: [OrderTotal],
    storage: [eventStorage, messagingStorage],
    tenants: Object.fromEntries([...WRITERS, 'small', 'large'].map((tenant) => [tenant, 'column'])),
    budget: { max: CONNECTIONS, reserve: 0 },
  });
  bench.onEnd(() => test.close());
  const { tenancy } = test;
  // Never started: the outbox rows are written here, and their relay is measured by the messaging suite.
  const messaging = createMessaging({
    service: 'orders',
    tenancy,
    broker: kafkaBroker({ brokers: ['unused.invalid:9092'] }),
  });
  return { tenancy, events: createEventStore({ service: 'orders', tenancy, messaging }) };
}
