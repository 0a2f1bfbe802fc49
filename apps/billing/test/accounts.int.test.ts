import { newId } from 'leasehold/core';
import type { RunningService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Account } from '../src/accounts/account.ts';
import service from '../src/service.ts';

let platform: TestPlatform;
let billing: RunningService;

beforeAll(async () => {
  platform = await createTestPlatform();
  billing = await platform.start(service);
  await billing.tenancy.tenants.provision({ id: 'acme', isolation: 'column' });
  await billing.tenancy.tenants.provision({ id: 'bolt', isolation: 'column' });
});
afterAll(() => platform.close());

function caller(subject: string, role: string, tenant = 'acme') {
  return async (method: 'GET' | 'POST' | 'DELETE', url: string, payload?: object, headers = {}) => {
    const authorization = `Bearer ${await platform.token({ subject, roles: [role], tenant })}`;
    const { statusCode, body } = await billing.app.inject({
      method,
      url,
      payload,
      headers: { authorization, ...headers },
    });
    return { status: statusCode, body: body ? JSON.parse(body) : undefined };
  };
}
const admin = caller('root', 'admin');
const open = async (body: object = { name: 'Ann Lee', owner: 'ann' }) =>
  `/accounts/${(await admin('POST', '/accounts', body)).body.id}`;

describe('an account', () => {
  it('takes concurrent deposits exactly, and one with a repeated Idempotency-Key once', async () => {
    const opened = await admin('POST', '/accounts', { name: 'Zoë' });
    expect(opened).toEqual({ status: 201, body: { id: expect.any(String), balance: '0.00' } });
    const { id } = opened.body;
    const deposit = (headers = {}) => admin('POST', `/accounts/${id}/deposits`, { amount: '0.1' }, headers);
    await Promise.all(Array.from({ length: 60 }, () => deposit()));
    const once = { 'idempotency-key': newId() };
    expect([await deposit(once), await deposit(once)]).toEqual(
      Array(2).fill({ status: 201, body: { id, balance: '6.10' } }),
    );
    expect((await admin('GET', `/accounts/${id.toUpperCase()}`)).body).toEqual({
      id,
      name: 'Zoë',
      owner: null,
      balance: '6.10',
    });
  });

  it('refuses bad names and amounts, and says why', async () => {
    for (const name of ['', '  ', 'a\0b', 'x'.repeat(201), 5, undefined]) {
      expect(await admin('POST', '/accounts', { name })).toMatchObject({
        status: 400,
        body: { errors: [{ field: 'name' }] },
      });
    }
    const account = await open();
    for (const amount of [5, '1e3', '1,50', '', null, '0', '-1.00']) {
      const { status, body } = await admin('POST', `${account}/deposits`, { amount });
      expect([status, body.detail]).toEqual([400, expect.stringContaining('amount')]);
    }
    for (const id of [newId(), 'nonsense']) expect((await admin('GET', `/accounts/${id}`)).status).toBe(404);
  });

  it("does not exist for another client or another tenant's admin", async () => {
    const account = await open();
    for (const stranger of [caller('bob', 'client'), caller('ann', 'admin', 'bolt')]) {
      const answers = [
        await stranger('GET', account),
        await stranger('GET', `${account}/statement`),
        await stranger('GET', `/views${account}`),
        await stranger('POST', `${account}/deposits`, { amount: '1' }),
        await stranger('DELETE', `${account}/name`),
      ];
      expect(answers.map(({ status }) => status)).toEqual(Array(5).fill(404));
      expect((await stranger('GET', '/views/accounts')).body.items).toEqual([]);
    }
    expect((await caller('ann', 'client')('GET', account)).body.name).toBe('Ann Lee');
    expect((await caller('ann', 'guest')('GET', account)).status).toBe(403);
    expect((await caller('bob', 'client')('POST', '/accounts', { name: 'A', owner: 'ann' })).status).toBe(403);
  });

  it('has a paged statement', async () => {
    const [account, bookingId] = [await open(), newId()];
    await admin('POST', `${account}/deposits`, { amount: '10' });
    for (const type of ['charge', 'refund'] as const) {
      await withTenant('acme', () =>
        billing.events.handle(Account, account.slice(-36), { type, amount: '2.5', bookingId }),
      );
    }
    const first = (await admin('GET', `${account}/statement?limit=2`)).body;
    const second = (await admin('GET', `${account}/statement?limit=2&cursor=${first.nextCursor}`)).body;
    expect([...first.items, ...second.items]).toMatchObject([
      { kind: 'deposit', amount: '10.00', balance: '10.00', bookingId: null },
      { kind: 'charge', amount: '2.50', balance: '7.50', bookingId },
      { kind: 'refund', amount: '2.50', balance: '10.00', bookingId },
    ]);
    expect(second.nextCursor).toBeNull();
  });

  it("keeps its money when the holder's name is erased", async () => {
    const [account, other] = [await open({ name: 'Erin Gone', owner: 'erin' }), await open({ name: 'Erin Stays' })];
    const erin = caller('erin', 'client');
    await erin('POST', `${account}/deposits`, { amount: '5' });
    const named = async () => (await admin('GET', '/views/accounts?filter[name][startsWith]=erin')).body.items;
    expect(await named()).toHaveLength(2);
    for (let repeat = 0; repeat < 2; repeat++) expect((await erin('DELETE', `${account}/name`)).status).toBe(204);
    expect(await named()).toMatchObject([{ id: other.slice(-36), name: 'Erin Stays' }]);
    expect((await erin('POST', `${account}/deposits`, { amount: '1' })).status).toBe(201);
    for (const url of [account, `/views${account}`]) {
      expect((await erin('GET', url)).body).toMatchObject({ name: null, balance: '6.00' });
    }
    expect((await erin('GET', `${account}/statement`)).body.items).toHaveLength(2);
  });
});
