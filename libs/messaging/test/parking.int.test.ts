import { LeaseholdError } from 'leasehold/core';
import { defineCommand, defineEvent, type ParkedNotice } from 'leasehold/messaging';
import { currentScope, withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Change, createWorld, range, until, type World } from './support/world.ts';

let world: World;
beforeAll(async () => {
  world = await createWorld();
});
afterAll(() => world.close());

const quickly = { retries: 2, backoff: { initial: 5, max: 10 } };
const body = (key: string, version: number) => JSON.stringify({ key, version });

describe.concurrent('retries and parking', () => {
  test('version 2 stays behind a failing version 1, whose failed attempts leave nothing behind', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance();
    let failures = 2;
    messaging.subscribe(
      Changed,
      async (data, message, tx) => {
        await record(data, message, tx);
        if (data.version === 1 && failures-- > 0) throw new Error('not yet');
      },
      { backoff: { initial: 100, max: '1m' } },
    );
    await messaging.start();
    for (const version of range(30)) await publish(messaging, 'acme', 'a', version);
    await until(async () => expect(await effects()).toEqual({ a: range(30) }));
    await until(async () => expect(await messaging.stats()).toMatchObject({ parked: 0, retrying: 0, waiting: 0 }));
  });

  test('broken JSON and a handler that always throws are parked with reasons, other keys go on, and a replay works', async () => {
    const { instance, Changed, record, effects, foreign, topic } = world.scene();
    const messaging = instance();
    const notices: [ParkedNotice, string | undefined][] = [];
    let mended = false;
    messaging.subscribe(
      Changed,
      async (data, message, tx) => {
        if (data.key === 'bad' && !mended) throw new TypeError('always\0');
        await record(data, message, tx);
      },
      { ...quickly, onParked: (notice) => notices.push([notice, currentScope()?.tenant]) },
    );
    await world.produce(topic, [
      foreign('1', 'broken', '{"key": '),
      foreign('2', 'broken', body('broken', 2)),
      foreign('3', 'bad', body('bad', 1)),
      foreign('4', 'bad', body('bad', 2)),
      foreign('5', 'good', body('good', 1)),
    ]);
    await messaging.start();
    await until(async () => expect(await messaging.stats()).toMatchObject({ parked: 2, retrying: 0, waiting: 2 }));
    await until(async () => expect(await effects()).toEqual({ good: [1] }));

    const { items } = await messaging.parked.list();
    const [broken, bad] = ['broken', 'bad'].map((key) => items.find((item) => item.key === key)!);
    expect(broken).toMatchObject({
      tenant: 'acme',
      messageId: '1',
      attempts: 1,
      reason: 'The body is not JSON in UTF-8.',
    });
    expect(await messaging.parked.get(bad!.id)).toMatchObject({
      ...{ subscription: Changed.type, state: 'parked', direction: 'incoming', attempts: 3, reason: 'always\\0' },
      since: expect.any(Date),
      ...{ waiting: 1, payload: body('bad', 1), headers: { ce_id: '3' } },
    });
    expect(notices.find(([{ message }]) => message.id === '3')).toMatchObject([
      { data: { key: 'bad', version: 1 } },
      'acme',
    ]);
    expect(notices).toHaveLength(2);

    const [waiting] = (await messaging.parked.list({ state: 'waiting' })).items;
    await expect(messaging.parked.replay(waiting!.id)).rejects.toMatchObject({ code: 'parked-message-busy' });
    mended = true;
    await messaging.parked.replay(bad!.id);
    await messaging.parked.discard(broken!.id);
    await until(async () => expect(await effects()).toEqual({ good: [1], bad: [1, 2], broken: [2] }));
    await expect(messaging.parked.get(broken!.id)).rejects.toMatchObject({ code: 'parked-message-not-found' });

    // The discarded id stays dealt with.
    await world.produce(topic, [foreign('1', 'broken', body('broken', 1)), foreign('6', 'broken', body('broken', 3))]);
    await until(async () => expect((await effects()).broken).toEqual([2, 3]));
  });

  test('a parked key stays held for the next instance, and holds back no other tenant or subscription', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const first = instance();
    first.subscribe(Changed, () => Promise.reject(new Error('no')), { retries: 0 });
    await first.start();
    await publish(first, 'acme', 'a', 1);
    await until(async () => expect((await first.stats()).parked).toBe(1));
    await first.stop();

    const second = instance();
    const other: number[] = [];
    second.subscribe(Changed, record);
    second.subscribe(Changed, ({ version }) => other.push(version), { name: 'other' });
    await second.start();
    await publish(second, 'acme', 'a', 2);
    await publish(second, 'bolt', 'a', 3);
    await until(async () => expect([await effects('bolt'), other.toSorted()]).toEqual([{ a: [3] }, [2, 3]]));
    expect(await effects()).toEqual({});
    await second.parked.replay((await second.parked.list({ tenant: 'acme' })).items[0]!.id);
    await until(async () => expect(await effects()).toEqual({ a: [1, 2] }));
  });

  test('records that are not messages are parked, and can be paged through and discarded', async () => {
    const { instance, Changed, record, effects, foreign, topic } = world.scene();
    const messaging = instance();
    messaging.subscribe(Changed, record, quickly);
    await world.produce(topic, [
      { value: Buffer.from([0, 255, 254]) },
      foreign('1', 'a', null, { ce_tenant: undefined }),
      foreign('nul\0', 'a', body('a', 1), { note: 'nul\0' }),
      foreign('2', 'b', body('b', 1), { ce_tenant: "nobody'; --" }),
      foreign('3', 'c', '{"key": "c", "version": "one"}'),
      foreign('4', 'a', body('a', 2)),
    ]);
    await messaging.start();
    await until(async () => expect([(await messaging.stats()).parked, await effects()]).toEqual([5, { a: [2] }]));
    const first = await messaging.parked.list({ limit: 3 });
    const second = await messaging.parked.list({ limit: 3, cursor: first.nextCursor! });
    const all = [...first.items, ...second.items];
    expect(second.nextCursor).toBeNull();
    expect(all.map(({ reason }) => reason).join()).toMatch(
      /^(?=.*ce_specversion)(?=.*ce_tenant)(?=.*ce_id)(?=.*version must be integer)/,
    );
    for (const { id } of all) await messaging.parked.discard(id);
    expect((await messaging.parked.list()).items).toEqual([]);
    await expect(messaging.parked.list({ cursor: 'x' })).rejects.toMatchObject({ code: 'parked-query-invalid' });
    await expect(messaging.parked.replay('9'.repeat(30))).rejects.toMatchObject({ code: 'parked-message-not-found' });
  });

  test('a version or a command that the service does not know is parked, and replayed after an update', async () => {
    const { instance, Changed, record, effects, service } = world.scene();
    const ChangedV2 = defineEvent({ ...Changed, version: 2 });
    const [Old, New] = ['old', 'new'].map((name) =>
      defineCommand({ context: service, name, version: 1, schema: Change }),
    );
    const before = instance();
    before.subscribe(Changed, record);
    before.subscribe(Old!, record);
    await before.start();
    await withTenant('acme', () => before.outbox.publish(ChangedV2, { key: 'event', version: 1 }));
    await withTenant('acme', () => before.outbox.publish(New!, { key: 'command', version: 1 }));
    await until(async () => expect((await before.stats()).parked).toBe(2));
    await before.stop();

    const after = instance();
    after.subscribe([Changed, ChangedV2], record);
    after.subscribe([Old!, New!], record);
    await after.start();
    for (const { id } of (await after.parked.list()).items) await after.parked.replay(id);
    await until(async () => expect(await effects()).toEqual({ event: [1], command: [1] }));
  });

  test('a transient error uses up no attempt', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance();
    let outages = 3;
    messaging.subscribe(
      Changed,
      async (data, message, tx) => {
        if (outages-- > 0) throw new LeaseholdError('mail-down', 'The mail server is away.', { transient: true });
        await record(data, message, tx);
      },
      { retries: 0 },
    );
    await messaging.start();
    await publish(messaging, 'acme', 'a', 1);
    await until(async () => expect(await effects()).toEqual({ a: [1] }));
  });

  test('a handler that never ends is rolled back at its time-out', async () => {
    const { instance, Changed, record, effects, publish } = world.scene();
    const messaging = instance();
    const hang = async (data: Change) => {
      await record(data);
      await new Promise(() => {});
    };
    messaging.subscribe(Changed, hang, { timeout: 200, retries: 0 });
    await messaging.start();
    await publish(messaging, 'acme', 'a', 1);
    await until(async () =>
      expect((await messaging.parked.list()).items[0]?.reason).toMatch(/did not end within 200 ms/),
    );
    expect(await effects()).toEqual({});
  });
});
