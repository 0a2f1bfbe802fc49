import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Fastify from 'fastify';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { api, eventually } from './support/api.ts';
import { usePlatform } from './support/platform.ts';
import { openShop } from './support/shop.ts';

const spans = [];
const collector = Fastify({ bodyLimit: 2 ** 26, forceCloseConnections: true }).post('/v1/traces', ({ body }) => {
  const flat = (attributes) => Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
  for (const { resource, scopeSpans } of body.resourceSpans) {
    const service = flat(resource.attributes)['service.name'];
    for (const span of scopeSpans.flatMap((scope) => scope.spans)) {
      spans.push({ ...span, service, attributes: flat(span.attributes) });
    }
  }
  return {};
});
afterAll(() => collector.close());

const platform = usePlatform(async () => ({
  env: {
    OTEL_EXPORTER_OTLP_ENDPOINT: await collector.listen({ host: '127.0.0.1', port: 0 }),
    LEASEHOLD_LOG_LEVEL: 'debug',
  },
}));

let admin;
beforeAll(async () => {
  admin = await platform.createTenant('traced', 'column');
});

/** Books with a request id of its own, and finds the trace by way of the gateway's log line. */
async function tracedBooking(shop, status) {
  const requestId = randomBytes(8).toString('hex');
  const { id } = await admin.post('/rentals/bookings', shop.request, { 'x-request-id': requestId });
  expect(await shop.outcome(id)).toMatchObject({ status });
  const lineOf = (service) =>
    eventually(() => {
      const lines = readFileSync(platform.stack.service(service).logFile, 'utf8').split('\n');
      return JSON.parse(lines.find((line) => line.includes(requestId) && line.includes('was answered')));
    });
  const { traceId } = await lineOf('gateway');
  expect(await lineOf('rentals')).toMatchObject({ traceId, tenant: 'traced', route: '/bookings', status: 202 });
  return () => spans.filter((span) => span.traceId === traceId);
}

function expectOneTree(trace) {
  const ids = new Set(trace.map(({ spanId }) => spanId));
  expect(trace.filter(({ parentSpanId }) => !ids.has(parentSpanId))).toMatchObject([
    { service: 'gateway', name: 'POST /rentals/*', attributes: { 'leasehold.tenant': 'traced' } },
  ]);
}

const handled = (trace, service) =>
  trace.flatMap((span) => (span.service === service && span.attributes['cloudevents.event_type']) || []);

test('one booking yields one connected trace, from the gateway through SQL, the outbox and every step', async () => {
  const trace = await tracedBooking(await openShop(admin), 'confirmed');
  await eventually(() => {
    expectOneTree(trace());
    expect(handled(trace(), 'inventory')).toContain('inventory.hold-stock');
    expect(handled(trace(), 'billing')).toContain('billing.charge-account');
    expect(handled(trace(), 'rentals').filter((type) => type.includes('reply')).length).toBeGreaterThanOrEqual(2);
    for (const service of ['rentals', 'inventory', 'billing']) {
      const sql = trace().flatMap((span) => (span.service === service && span.attributes['db.query.text']) || []);
      expect(sql.join('\n')).toMatch(/insert into leasehold\.outbox/i);
    }
  });
});

test("a compensation is in its booking's trace, and no span holds a tenant's data or a token", async () => {
  const trace = await tracedBooking(await openShop(admin, { deposit: '0.01' }), 'rejected');
  await eventually(() => {
    expectOneTree(trace());
    expect(handled(trace(), 'inventory')).toEqual(['inventory.hold-stock', 'inventory.release-stock']);
  });
  expect(JSON.stringify(spans)).not.toMatch(/Daughters|Drill|eyJ/);
});

test('every metric that an alert rule uses is served, and no label holds a tenant', async () => {
  const { operatorToken, url, services } = platform.stack.info();
  const served = (await api(url, operatorToken).get('/metrics')) + (await api(services.rentals.url).get('/metrics'));
  const rules = readFileSync(new URL('../infra/prometheus/alerts.yaml', import.meta.url), 'utf8');
  const used = [...new Set(rules.match(/\bleasehold_\w+/g))];
  expect(used.length).toBeGreaterThan(8);
  expect(used.filter((name) => !new RegExp(`^${name}[{ ]`, 'm').test(served))).toEqual([]);
  expect(served).toContain('method="POST",route="/rentals/*",status="202"');
  expect(served).not.toContain('traced');
  expect(await api(url, operatorToken).send('GET', '/rentals/metrics')).toMatchObject({ status: 404 });
});
