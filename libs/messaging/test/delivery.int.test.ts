import { context, propagation, SpanKind, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { InMemorySpanExporter, SimpleSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
import { defineCommand, defineEvent, type Message } from 'leasehold/messaging';
import { currentScope, PLATFORM_TENANT, withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Change, createWorld, range, until, type World } from './support/world.ts';

let world: World;
beforeAll(async () => {
  world = await createWorld({ tenants: { acme: 'column', bolt: 'schema', cork: 'database' } });
});
afterAll(() => world.close());

describe.concurrent('publishing and subscribing', () => {
  test('a message is handled as its tenant, in every mode of isolation, with its context', async () => {
    const { instance, Changed, record, effects, service } = world.scene();
    const messaging = instance();
    const seen: { message: Message; scope: unknown }[] = [];
    messaging.subscribe(Changed, async (data, message, tx) => {
      await record(data, message, tx);
      seen.push({ message, scope: currentScope() });
    });
    await messaging.start();
    const tenants = ['acme', 'bolt', 'cork', PLATFORM_TENANT];
    for (const [version, tenant] of tenants.entries()) {
      const publish = () =>
        messaging.outbox.publish(Changed, { key: 'ключ', version }, { id: 'same', headers: { region: 'süd' } });
      await withTenant(tenant, publish, { actor: 'ann', correlationId: 'request-1' });
    }
    for (const [version, tenant] of tenants.entries())
      await until(async () => expect(await effects(tenant)).toEqual({ ключ: [version] }));
    expect(seen.find(({ message }) => message.tenant === 'cork')).toEqual({
      scope: { tenant: 'cork', actor: 'ann', correlationId: 'request-1', causationId: 'same' },
      message: {
        ...{ id: 'same', type: Changed.type, version: 1, key: 'ключ', tenant: 'cork', source: service, actor: 'ann' },
        ...{ time: expect.any(Date), headers: { region: 'süd' }, correlationId: 'request-1', causationId: undefined },
      },
    });
    expect(messaging.ready()).toBe(true);
  });

  test('what a rolled-back transaction published is never sent, and one id has one effect', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance();
    messaging.subscribe(Changed, record);
    await messaging.start();
    const undone = withTenant('acme', () =>
      world.tenancy.db.transaction(async (tx) => {
        await messaging.outbox.publish(Changed, { key: 'a', version: 1 });
        await tx.query('select 1');
        throw new Error('undone');
      }),
    );
    await expect(undone).rejects.toThrow('undone');
    await publish(messaging, 'acme', 'a', 2, { id: 'twice' });
    await publish(messaging, 'acme', 'a', 2, { id: 'twice' });
    await publish(messaging, 'acme', 'a', 3);
    await until(async () => expect(await effects()).toEqual({ a: [2, 3] }));
    expect((await messaging.stats()).totals.duplicates).toBe(1);
  });

  test('a message of 2 MB, or one that breaks its contract, fails in the transaction of the caller', async () => {
    const { instance, Changed, record, effects } = world.scene();
    const { outbox } = instance();
    const attempt = (data: Change) =>
      withTenant('acme', () =>
        world.tenancy.db.transaction(async () => {
          await record(data);
          await outbox.publish(Changed, data);
        }),
      );
    await expect(attempt({ key: 'a', version: 1, text: 'x'.repeat(2_000_000) })).rejects.toMatchObject({
      code: 'message-too-large',
    });
    await expect(attempt({ key: 'a', version: 1, text: 5 as never })).rejects.toMatchObject({
      code: 'message-invalid',
    });
    await expect(outbox.publish(Changed, { key: 'a', version: 1 })).rejects.toMatchObject({ code: 'tenant-missing' });
    expect(await effects()).toEqual({});
  });

  test('messages just under the limit arrive, though together they are far above it', async () => {
    const { instance, Changed, record, effects } = world.scene();
    const messaging = instance();
    messaging.subscribe(Changed, record);
    await messaging.start();
    await withTenant('cork', async () => {
      const large = range(4).map((version) => ({
        contract: Changed,
        data: { key: 'a', version, text: 'é'.repeat(449_000) },
      }));
      const statement = messaging.outbox.statement(large);
      await world.tenancy.db.batch([statement]);
      statement.committed();
    });
    await until(async () => expect(await effects('cork')).toEqual({ a: [1, 2, 3, 4] }));
  });

  test('each key keeps its order while other keys are handled beside it', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance();
    const slowKey = Promise.withResolvers<void>();
    messaging.subscribe(Changed, async (data, message, tx) => {
      if (data.key === 'slow') await slowKey.promise;
      await record(data, message, tx);
    });
    await messaging.start();
    for (const version of range(20))
      await Promise.all(['slow', 'a', 'b'].map((key) => publish(messaging, 'acme', key, version)));
    await until(async () => expect(await effects()).toEqual({ a: range(20), b: range(20) }));
    expect((await messaging.stats()).lag[Changed.topic]).toBeGreaterThanOrEqual(20);
    slowKey.resolve();
    await until(async () => expect((await effects()).slow).toEqual(range(20)));
    await until(async () => expect((await messaging.stats()).lag).toEqual({ [Changed.topic]: 0 }));
  });

  test('subscriptions get only their types and headers', async () => {
    const { instance, Changed, service, publish } = world.scene();
    const Other = defineEvent({ context: service, name: 'other', version: 1, schema: Change, key: ({ key }) => key });
    const messaging = instance();
    const got = { north: [] as number[], all: [] as number[] };
    messaging.subscribe(Changed, ({ version }) => got.north.push(version), {
      name: 'north',
      headers: { region: ['north', 'arctic'] },
    });
    messaging.subscribe(Changed, ({ version }) => got.all.push(version));
    await messaging.start();
    await withTenant('acme', () =>
      messaging.outbox.publish(Other, { key: 'a', version: 0 }, { headers: { region: 'north' } }),
    );
    await publish(messaging, 'acme', 'a', 1, { headers: { region: 'north' } });
    await publish(messaging, 'acme', 'a', 2, { headers: { region: 'south' } });
    await publish(messaging, 'acme', 'a', 3);
    await publish(messaging, 'acme', 'a', 4, { headers: { region: 'arctic' } });
    await until(() => expect(got).toEqual({ north: [1, 4], all: [1, 2, 3, 4] }));
    expect(() => messaging.subscribe(Other, () => {})).toThrow(/before calling start/);
  });

  test('each version of a command goes to the subscription that lists it', async () => {
    const { instance, service } = world.scene();
    const versions = range(2).map((version) =>
      defineCommand({ context: service, name: 'do', version, schema: Change, key: () => 'a' }),
    );
    const messaging = instance();
    const got: number[][] = [];
    for (const contract of versions) {
      messaging.subscribe(contract, (_, { version }) => got.push([contract.version, version]), {
        name: `v${contract.version}`,
      });
    }
    await messaging.start();
    for (const contract of versions)
      await withTenant('acme', () => messaging.outbox.publish(contract, { key: 'a', version: 0 }));
    await until(() => expect(got).toEqual(range(2).map((version) => [version, version])));
    expect(await messaging.stats()).toMatchObject({ parked: 0, retrying: 0 });
  });

  test('a shared subscription reaches one instance, and a broadcast every one from its start on', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const start = async () => {
      const messaging = instance();
      const heard: number[] = [];
      messaging.subscribe(Changed, record);
      messaging.subscribe(Changed, ({ version }) => heard.push(version), { name: 'cache', delivery: 'broadcast' });
      await messaging.start();
      return { messaging, heard };
    };
    const first = await start();
    await publish(first.messaging, 'acme', 'a', 1);
    await until(() => expect(first.heard).toEqual([1]));
    const second = await start();
    for (const version of [2, 2, 3]) await publish(second.messaging, 'acme', 'a', version, { id: `id-${version}` });
    await until(() => expect([first.heard, second.heard]).toEqual([range(3), [2, 3]]));
    await until(async () => expect(await effects()).toEqual({ a: range(3) }));
  });

  test('delayed messages arrive when due, unless cancelled or replaced', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance({ sweepInterval: '1h' });
    messaging.subscribe(Changed, record);
    await messaging.start();
    await publish(messaging, 'cork', 'a', 9, { delay: '1h' });
    await publish(messaging, 'cork', 'a', 8, { delay: '1h', id: 'replaced' });
    await withTenant('cork', () =>
      world.tenancy.db.transaction(async () => {
        await messaging.outbox.cancel(await publish(messaging, 'cork', 'a', 7, { delay: 100 }));
        await publish(messaging, 'cork', 'a', 3, { delay: 400, id: 'replaced' });
        await publish(messaging, 'cork', 'a', 2, { at: new Date(Date.now() + 200) });
        await publish(messaging, 'cork', 'a', 1);
      }),
    );
    await until(async () => expect(await effects('cork')).toEqual({ a: [1, 2, 3] }));
    await expect(publish(messaging, 'cork', 'a', 1, { at: new Date(NaN) })).rejects.toMatchObject({
      code: 'message-invalid',
    });
  });

  test("one tenant cannot cancel another's delayed message", async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance();
    messaging.subscribe(Changed, record);
    await messaging.start();
    const id = await publish(messaging, 'acme', 'a', 1, { delay: 500 });
    await withTenant('bolt', () => messaging.outbox.cancel(id));
    await until(async () => expect(await effects()).toEqual({ a: [1] }));
  });

  test('stopping lets the running handler end, and the next instance goes on from there', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const [entered, release] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const first = instance();
    first.subscribe(Changed, async (data, message, tx) => {
      entered.resolve();
      await release.promise;
      await record(data, message, tx);
    });
    await first.start();
    for (const version of range(3)) await publish(first, 'acme', 'a', version);
    await entered.promise;
    const stopped = first.stop();
    expect(first.ready()).toBe(false);
    release.resolve();
    await stopped;
    expect(await effects()).toEqual({ a: [1] });

    const second = instance();
    second.subscribe(Changed, record);
    await second.start();
    await until(async () => expect(await effects()).toEqual({ a: [1, 2, 3] }));
    expect((await second.stats()).totals.duplicates).toBe(0);
  });

  test('inbox rows are deleted after their retention, and no sooner', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance({ inboxRetention: '2d' });
    messaging.subscribe(Changed, record);
    await messaging.start();
    await publish(messaging, 'cork', 'a', 1, { id: 'old' });
    await publish(messaging, 'cork', 'a', 2, { id: 'recent' });
    await until(async () => expect(await effects('cork')).toEqual({ a: [1, 2] }));
    const { system } = await world.tenancy.databaseOf('cork');
    await system.query(`update leasehold.inbox set handled_at = now() - interval '49 hours' where message_id = 'old'`);
    await system.query(
      `update leasehold.inbox set handled_at = now() - interval '47 hours' where message_id = 'recent'`,
    );
    expect(await messaging.purge()).toBe(1);
    const left = await system.query(`select message_id from leasehold.inbox where message_id in ('old', 'recent')`);
    expect(left.rows).toEqual([{ message_id: 'recent' }]);
  });
});

test("a handler runs in a consumer span of the publisher's trace", async () => {
  const exporter = new InMemorySpanExporter();
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  propagation.setGlobalPropagator(new W3CTraceContextPropagator());
  trace.setGlobalTracerProvider(new TracerProvider({ spanProcessors: [new SimpleSpanProcessor({ exporter })] }));
  onTestFinished(() => [context, propagation, trace].forEach((api) => api.disable()));

  const { instance, Changed, publish } = world.scene();
  const messaging = instance();
  let active: string | undefined;
  messaging.subscribe(Changed, () => (active = trace.getActiveSpan()?.spanContext().spanId));
  await messaging.start();
  const request = trace.getTracer('test').startSpan('request');
  await context.with(trace.setSpan(context.active(), request), () => publish(messaging, 'acme', 'a', 1));
  const consumerSpan = () => exporter.getFinishedSpans().find(({ name }) => name === `process ${Changed.type}`);
  await until(() => expect(consumerSpan()).toBeDefined());
  expect(consumerSpan()).toMatchObject({
    kind: SpanKind.CONSUMER,
    parentSpanContext: { spanId: request.spanContext().spanId },
  });
  expect(consumerSpan()?.spanContext()).toMatchObject({ traceId: request.spanContext().traceId, spanId: active });
});
