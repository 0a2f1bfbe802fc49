import { setTimeout as sleep } from 'node:timers/promises';
import {
  createMessaging,
  defineEvent,
  kafkaBroker,
  messagingStorage,
  type Broker,
  type MessagingOptions,
} from 'leasehold/messaging';
import { withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type PostgresServerOptions } from 'leasehold/testing';
import pg from 'pg';
import Type from 'typebox';
import type { Bench } from '../../harness/bench.ts';

export const TENANT = 'acme';
const schema = Type.Object({ number: Type.Integer(), text: Type.String() });
export const eventOf = (context: string) => defineEvent({ context, name: 'happened', version: 1, schema });
export const dataOf = (number: number) => ({ number, text: 'x'.repeat(100) });

export type Rig = Awaited<ReturnType<typeof createRig>>;

/** Durable servers, and a service's database with one tenant. */
export async function createRig(bench: Bench, postgres?: PostgresServerOptions) {
  const [server, { brokers }] = await Promise.all([bench.postgres(postgres), bench.kafka()]);
  const databases = await createTestTenancy({ server, storage: [messagingStorage], tenants: { [TENANT]: 'column' } });
  const { tenancy, router } = databases;
  // The server goes as a whole, so its databases need not be dropped one by one.
  bench.onEnd(() => tenancy.close().then(() => router.close()));
  const { system } = tenancy.home;
  const kafka = kafkaBroker({ brokers });

  function instance(options: Partial<MessagingOptions> = {}) {
    const messaging = createMessaging({ service: 'bench', tenancy, broker: kafka, ...options });
    bench.onEnd(() => messaging.stop());
    return messaging;
  }

  function sampleRow(context: string) {
    const message = { contract: eventOf(context), data: dataOf(1) };
    const [, topic, , headers, payload, bytes] = withTenant(TENANT, () =>
      instance().outbox.statement([message]),
    ).values;
    return { topic, headers, payload, bytes };
  }

  /** Puts rows of the size and shape that `publish` writes into the outbox, over 1,000 keys, and wakes nobody. */
  async function fill(context: string, rows: number): Promise<void> {
    const { topic, headers, payload, bytes } = sampleRow(context);
    const sql = `
      insert into leasehold.outbox (tenant_id, message_id, topic, key, headers, payload, bytes)
      select $1, id, $2, 'key-' || n % 1000, replace($3::text, $3::text::json ->> 'ce_id', id)::json, $4, $5
      from (select n, gen_random_uuid()::text as id from generate_series(1, $6::integer) n) ids`;
    await system.transaction((tx) => tx.query(sql, [TENANT, topic, headers, payload, bytes, rows]), {
      statementTimeout: 0,
    });
  }

  /** A relay that works only when told to. `drain` gives the rows a second. */
  async function relay(context: string) {
    let [sent, sentAt] = [0, 0];
    const broker: Broker = {
      ...kafka,
      client(service, logger) {
        const client = kafka.client(service, logger);
        return {
          ...client,
          async send(topic, records) {
            await client.send(topic, records);
            sent += records.length;
            sentAt = performance.now();
          },
        };
      },
    };
    const messaging = instance({ broker, sweepInterval: '1d' });
    messaging.publishes(eventOf(context));
    await messaging.start();
    await sleep(100);
    async function drain(rows: number): Promise<number> {
      const [startedAt, goal] = [performance.now(), sent + rows];
      withTenant(TENANT, () => messaging.outbox.statement([]).committed());
      await until(() => sent >= goal);
      await until(async () => (await system.query('select min(position) from leasehold.outbox')).rows[0]?.min === null);
      return (rows * 1000) / (performance.now() - startedAt);
    }
    async function timeUntilSent(): Promise<number> {
      const startedAt = performance.now();
      await drain(1);
      return sentAt - startedAt;
    }
    return { drain, timeUntilSent, sent: () => sent, stop: () => messaging.stop() };
  }

  async function connect(url = databases.adminUrl): Promise<pg.Client> {
    const client = new pg.Client(url);
    await client.connect();
    bench.onEnd(() => client.end());
    return client;
  }

  return { ...databases, brokers, connect, instance, sampleRow, fill, relay };
}

export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = Date.now() + 600_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error('The benchmark has made no end in ten minutes.');
    await sleep(2);
  }
}
