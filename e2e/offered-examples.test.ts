import type { RunningService } from 'leasehold/service';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import billing from '../apps/billing/src/service.ts';
import inventory from '../apps/inventory/src/service.ts';
import rentals from '../apps/rentals/src/service.ts';

let platform: TestPlatform;
const running = new Map<string, RunningService>();

beforeAll(async () => {
  platform = await createTestPlatform();
  await Promise.all(
    [inventory, billing, rentals].map(async (definition) => {
      const service = await platform.start(definition);
      await service.tenancy.tenants.provision({ id: 'acme', isolation: 'column' });
      running.set(definition.name, service);
    }),
  );
});
afterAll(() => platform?.close());

/** What Swagger UI sends when nothing is changed, once for each type of body. It makes up what has no example. */
function offeredRequests(path: string, { parameters = [], requestBody }) {
  const query = new URLSearchParams();
  const headers = {};
  for (const { name, in: place, required, content, ...parameter } of parameters) {
    const { example, schema } = content?.['application/json'] ?? parameter;
    const value = example ?? schema.examples?.[0] ?? schema.default;
    if (required || content || schema.type === 'object') expect(value, `${name} of ${path}`).toBeDefined();
    if (value === undefined) continue;
    const text = content ? JSON.stringify(value) : String(value);
    if (place === 'path') path = path.replace(`{${name}}`, encodeURIComponent(text));
    else if (place === 'query') query.set(name, text);
    else headers[name] = text;
  }
  const url = query.size > 0 ? `${path}?${query}` : path;
  if (!requestBody) return [{ url, headers }];
  return Object.entries(requestBody.content).map(([type, { example }]) => {
    expect(example, `the body of ${path}`).toBeDefined();
    const body = type === 'application/json' ? JSON.stringify(example) : example;
    return { url, headers: { ...headers, 'content-type': type }, body };
  });
}

function failedForAnId({ status, code, errors = [] }): boolean {
  if (status === 404) return code !== 'route-not-found';
  return (
    code === 'row-invalid' && errors.length > 0 && errors.every(({ message }) => message.includes('does not exist'))
  );
}

test.each([
  ['inventory', 200],
  ['billing', 25],
  ['rentals', 25],
])('every example that %s offers succeeds, or fails only for an id', async (name, atLeast) => {
  const { url: base } = running.get(name)!;
  const { paths } = await (await fetch(`${base}/openapi.json`)).json();
  const operator = await platform.token({ subject: 'olga', roles: ['operator'], operator: true });
  const failures = [];
  let tried = 0;
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(operations)) {
      const roles = ['admin', operation['x-leasehold-operation']?.group ?? 'admin'];
      const token = path.startsWith('/ops/')
        ? operator
        : await platform.token({ subject: 'ann', roles, tenant: 'acme' });
      for (const { url, headers, body } of offeredRequests(path, operation)) {
        const init = { method: method.toUpperCase(), headers: { ...headers, authorization: `Bearer ${token}` }, body };
        const response = await fetch(base + url, init);
        // A stream of events has no end.
        const isStream = response.headers.get('content-type')?.startsWith('text/event-stream');
        const text = isStream ? await response.body.cancel() : await response.text();
        tried++;
        if (!response.ok && !failedForAnId(JSON.parse(text))) failures.push(`${method} ${url} ${body} gave ${text}`);
      }
    }
  }
  expect(failures).toEqual([]);
  expect(tried).toBeGreaterThan(atLeast);
});
