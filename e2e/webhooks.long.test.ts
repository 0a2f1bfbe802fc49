import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import { Webhook } from 'standardwebhooks';
import { expect, it, onTestFinished } from 'vitest';
import { hang, startReceiver } from '../libs/service/test/support/receiver.ts';
import { api, eventually } from './support/api.ts';
import { useBackupWorld } from './support/backup-world.ts';
import { shop, Sold } from './support/webhook-shop.ts';

const env = { LEASEHOLD_WEBHOOK_ALLOW: '127.0.0.1' };
const world = useBackupWorld([shop], env);
const sell = (service, tenant, sku) => withTenant(tenant, () => service.outbox.publish(Sold, { sku }));
const skus = ({ got }) => got.map(({ body }) => body.data.sku).sort();
const adminOf = async (platform, url, tenant) =>
  api(url, await platform.token({ subject: 'ann', roles: ['admin'], tenant }));

it('a backup keeps what is being sent: a copy sends it once unmuted, and a restore in place at once', async () => {
  const { platform, cli, services, gateway } = world;
  const [receiver, file] = [await startReceiver(hang), world.file('acme.gz')];
  await world.createTenant('acme');
  const admin = await adminOf(platform, gateway, 'acme');
  const { id, secret } = await admin.post('/shop/webhooks', { url: receiver.url, types: [Sold.type] });
  await sell(services.shop, 'acme', 'under way');
  await eventually(() => expect(receiver.got).toHaveLength(1));
  await cli('backup', 'acme', file);
  const [first] = receiver.got;
  Object.assign(receiver, { answer: 200, got: [] });
  first.response.end();
  await platform.clock.advance(0);

  await cli('restore', file, '--as', 'copy', '--isolation', 'schema');
  await sell(services.shop, 'copy', 'of the copy');
  await (await adminOf(platform, gateway, 'copy')).post(`/shop/webhooks/${id}/test`);
  await platform.clock.advance('40s');
  expect(receiver.got).toEqual([]);
  await cli('unmute', 'copy');
  await platform.clock.advance('1m');
  expect(skus(receiver)).toEqual(['of the copy', 'under way', undefined]);

  Object.assign(receiver, { answer: 500, got: [] });
  await sell(services.shop, 'acme', 'undone');
  await platform.clock.advance('2m');
  Object.assign(receiver, { answer: 200, got: [] });
  await cli('restore', file, '--replace');
  await platform.clock.advance('1h');
  expect(receiver.got).toMatchObject([{ id: first.id, text: first.text }]);
  expect(new Webhook(secret).verify(first.text, receiver.got[0].headers)).toEqual(first.body);
  expect((await admin.get(`/shop/webhooks/${id}/deliveries`)).items).toMatchObject([{ status: 'delivered' }]);
});

it('what is being sent when an instance is killed, or stopped, is sent by the next one under the same id', async () => {
  const [platform, receiver] = [await createTestPlatform(env), await startReceiver(hang)];
  onTestFinished(() => platform.close());
  const first = await platform.start(shop);
  await first.tenancy.tenants.provision({ id: 'acme', isolation: 'database' });
  const { id } = await (
    await adminOf(platform, first.url, 'acme')
  ).post('/webhooks', {
    url: receiver.url,
    types: [Sold.type],
  });
  await sell(first, 'acme', 'drill');
  await eventually(() => expect(receiver.got).toHaveLength(1));
  await first.stop();

  const doomed = spawn(process.execPath, ['--conditions=source', 'e2e/support/webhook-shop.ts'], {
    env: { ...process.env, ...(await platform.environment('shop')) },
    stdio: 'ignore',
  });
  onTestFinished(() => void doomed.kill('SIGKILL'));
  await eventually(() => expect(receiver.got).toHaveLength(2));
  doomed.kill('SIGKILL');
  await once(doomed, 'exit');

  receiver.answer = 200;
  const last = await platform.start(shop);
  await platform.clock.advance('2m');
  expect(receiver.got.map((got) => got.id)).toEqual(Array(3).fill(receiver.got[0].id));
  const { items } = await (await adminOf(platform, last.url, 'acme')).get(`/webhooks/${id}/deliveries`);
  expect(items).toMatchObject([{ status: 'delivered', attempts: [{ status: 200 }] }]);
}, 120_000);
