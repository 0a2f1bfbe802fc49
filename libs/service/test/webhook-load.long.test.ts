import { defineEvent } from 'leasehold/messaging';
import { defineService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import Type from 'typebox';
import { expect, it, onTestFinished } from 'vitest';
import { hang, startReceiver } from './support/receiver.ts';

const Sold = defineEvent({ context: 'shop', name: 'sold', version: 1, schema: Type.Object({}) });
const webhooks = { types: [Sold], maxEndpoints: 100, timeout: '1m' } as const;
const patiently = { timeout: 45_000, interval: 50 };

const BACKLOG = `
  insert into leasehold.webhook_deliveries (id, endpoint_id, type, data, status, occurred_at, queued_at, due_at)
  select gen_random_uuid(), id, 'shop.sold', '{}', 'pending', now(), now(), now()
  from leasehold.webhook_endpoints, generate_series(1, $2) where id = $1`;

it('a hundred endpoints that hang, one with a long backlog, take a bounded share and leave another its own', async () => {
  const platform = await createTestPlatform({ LEASEHOLD_WEBHOOK_ALLOW: '127.0.0.1' });
  onTestFinished(() => platform.close());
  const [slow, quick] = await Promise.all([startReceiver(hang), startReceiver()]);
  const shop = await platform.start(
    defineService({ name: 'shop', entities: [], migrations: [], webhooks, setup() {} }),
  );
  const call = async (tenant: string, method: string, path: string, payload?: object) => {
    const headers = { authorization: `Bearer ${await platform.token({ subject: 'ann', roles: ['admin'], tenant })}` };
    return (await shop.app.inject({ method, url: `/webhooks${path}`, payload, headers })).json();
  };
  async function register(tenant: string, url: string, backlog: number): Promise<string> {
    const { id } = await call(tenant, 'POST', '', { url, types: [Sold.type] });
    await withTenant(tenant, () => shop.db.query(BACKLOG, [id, backlog]));
    return id;
  }
  for (const id of ['acme', 'bolt']) await shop.tenancy.tenants.provision({ id, isolation: 'column' });

  const longest = await register('acme', `${slow.url}/0`, 50_000);
  for (let n = 1; n < 100; n++) await register('acme', `${slow.url}/${n}`, 10);
  await withTenant('acme', () => shop.outbox.publish(Sold, {}));
  await expect.poll(() => new Set(slow.got.map(({ path }) => path)).size, patiently).toBe(100);

  await register('bolt', quick.url, 999);
  await withTenant('bolt', () => shop.outbox.publish(Sold, {}));
  await expect.poll(() => quick.got.length, patiently).toBe(1000);
  expect(new Set(quick.got.map(({ id }) => id)).size).toBe(1000);
  // Each endpoint has one request at least, and turns that overlap may each pass the mark.
  expect(slow.got.length).toBeLessThanOrEqual(512 + 100 + 8 * 8);

  await call('acme', 'PATCH', `/${longest}`, { enabled: false });
  const pending = async () => (await call('acme', 'GET', `/${longest}/deliveries?status=pending`)).items.length;
  await expect.poll(pending, patiently).toBeLessThanOrEqual(8);
}, 120_000);
