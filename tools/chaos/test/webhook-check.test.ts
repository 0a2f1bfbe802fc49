import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { webhooks } from '../src/checks/webhook-check.ts';
import { startWebhookReceiver } from '../src/workload/webhook-receiver.ts';

const sent = { id: 'w1', bookingId: 'b1', total: '5.00', occurredAt: 14, receivedAt: 15, accepted: true };
const stray = { ...sent, id: 'w2', bookingId: 'b2' };
const attempts = [{ at: new Date(performance.timeOrigin + 100).toISOString() }];
const log = (...requests) => requests.map(({ id, bookingId }) => ({ id, bookingId, attempts }));
const undone = [{ began: 10, ended: 20 }];

test.each([
  ['a repeat under one id', { requests: [sent, sent] }, log(sent), []],
  ['nothing', { requests: [] }, log(sent), ['did not get']],
  ['only a request that it refused', { requests: [{ ...sent, accepted: false }] }, log(sent), ['did not get']],
  ['nothing, with nothing in the log', { requests: [] }, [], ['1 missing', 'did not get']],
  ['a rejected booking', { requests: [sent, stray] }, log(sent), ['no confirmation']],
  ['a wrong total', { requests: [{ ...sent, total: '6.00' }] }, log(sent), ['no confirmation', 'did not get']],
  ['one booking under two ids', { requests: [sent, { ...sent, id: 'w3' }] }, log(sent), ['no confirmation']],
  ['a wrong signature', { requests: [sent], unverified: ['w4'] }, log(sent), ['signature']],
  ['what a restore undid', { requests: [sent, stray], undone }, log(sent), []],
  ['only what a restore undid', { requests: [{ ...sent, id: 'w3' }], undone }, log(sent), ['did not get']],
  ['a stray before the backup', { requests: [sent, { ...stray, receivedAt: 9 }], undone }, log(sent), ['no conf']],
  ['a stray after the restore', { requests: [sent, { ...stray, occurredAt: 21 }], undone }, log(sent), ['no conf']],
  ['an undone event, queued again', { requests: [sent, stray], undone }, log(sent, stray), ['too many', 'no conf']],
  ['nothing from a copy', { requests: [], copiedAt: 200 }, log(sent), []],
  ['something from a copy', { requests: [], copiedAt: 50 }, log(sent), ['muted copy']],
])('the check of a receiver that got %s', (_what, ledger, webhookLog, violations) => {
  const bookings = [
    { id: 'b1', wasConfirmed: true, total: '5.00' },
    { id: 'b2', wasConfirmed: false, total: null },
  ];
  const told = { webhooks: { unverified: [], undone: [], ...ledger } };
  expect([...webhooks({ told, found: { webhookLog }, bookings })]).toEqual(
    violations.map((text) => expect.stringContaining(text)),
  );
});

test('the receiver tells signed requests from others', async () => {
  const receiver = await startWebhookReceiver();
  onTestFinished(() => receiver.close());
  const secret = `whsec_${Buffer.alloc(32, 1).toString('base64')}`;
  let url;
  const api = { post: async (_token, _path, endpoint) => ((url = endpoint.url), { secret }) };
  const shop = await receiver.register(api, { webhooks: { requests: [], unverified: [] } });
  const now = new Date();
  const body = JSON.stringify({ timestamp: now, data: { bookingId: 'b1', total: '5.00' } });
  const signed = {
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': new Webhook(secret).sign('w1', now, body),
  };
  for (const id of ['w1', 'w2']) await fetch(url, { method: 'POST', body, headers: { ...signed, 'webhook-id': id } });
  expect(shop.webhooks).toMatchObject({
    requests: [{ id: 'w1', bookingId: 'b1', accepted: true }],
    unverified: ['w2'],
  });
});
