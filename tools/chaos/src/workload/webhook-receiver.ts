import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import type { Api } from './api.ts';
import type { Shop, WebhookLedger } from './ledger.ts';

/** Long enough for faults to find requests under way. */
const ANSWER_MS = 300;
/** One delivery in so many is refused at first, so that faults find retries waiting too. */
const REFUSED_ONE_IN = 5;

interface Body {
  timestamp: string;
  data: { bookingId: string; total: string };
}

/** The system of all tenants that their webhooks go to. No fault reaches it. */
export type WebhookReceiver = Awaited<ReturnType<typeof startWebhookReceiver>>;

/** It listens on loopback, and writes each request into the ledger of the shop whose endpoint it is. */
export async function startWebhookReceiver() {
  const endpoints = new Map<string, { verifier: Webhook; ledger: WebhookLedger }>();
  const seen = new Set<string>();

  async function receive(request: IncomingMessage): Promise<number> {
    const raw = await text(request);
    const endpoint = endpoints.get(request.url ?? '');
    if (!endpoint) return 404;
    const headers = request.headers as Record<string, string>;
    const id = headers['webhook-id']!;
    let body: Body;
    try {
      body = endpoint.verifier.verify(raw, headers) as Body;
    } catch {
      endpoint.ledger.unverified.push(id);
      return 401;
    }
    const accepted = seen.has(id) || seen.add(id).size % REFUSED_ONE_IN !== 0;
    const { bookingId, total } = body.data;
    const [occurredAt, receivedAt] = [Date.parse(body.timestamp) - performance.timeOrigin, performance.now()];
    endpoint.ledger.requests.push({ id, bookingId, total, occurredAt, receivedAt, accepted });
    await sleep(ANSWER_MS);
    return accepted ? 204 : 503;
  }

  const server = createServer((request, response) => {
    receive(request).then(
      (status) => response.writeHead(status).end(),
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    /** Gives a shop that has no bookings yet an endpoint of its own, for its confirmations. */
    async register(api: Api, shop: Shop): Promise<Shop> {
      const path = `/${randomUUID()}`;
      const endpoint = { url: origin + path, types: ['rentals.booking-confirmed'] };
      const { secret } = await api.post(shop.token, '/rentals/webhooks', endpoint);
      endpoints.set(path, { verifier: new Webhook(String(secret)), ledger: shop.webhooks });
      return shop;
    },
    close: () => server.close().closeAllConnections(),
  };
}
