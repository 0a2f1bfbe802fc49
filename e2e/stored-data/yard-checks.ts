import type { RunningService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import type { TestPlatform } from 'leasehold/testing';
import { Webhook } from 'standardwebhooks';
import { expect } from 'vitest';
import { eventually } from '../support/api.ts';
import type { startListener } from './listener.ts';
import { BINS, CORRELATION_ID, readHooks } from './yard-data.ts';
import { STOCKTAKE } from './yard.ts';

interface Opened {
  platform: TestPlatform;
  service: RunningService;
}

/** It asks as the tenant's admin, or as an operator if there is no tenant. */
async function get({ platform, service }: Opened, url: string, tenant?: string) {
  const caller = tenant ? { tenant, roles: ['admin'] } : { operator: true, roles: ['operator'] };
  const authorization = `Bearer ${await platform.token({ subject: 'ann', ...caller })}`;
  return (await service.app.inject({ url, headers: { authorization } })).json<{ items: unknown[] }>();
}

/** What the subscription and the schedule have done for a tenant, sorted. */
export async function memosOf({ db }: RunningService, tenant: string): Promise<string[]> {
  const { rows } = await withTenant(tenant, () => db.query<{ what: string }>('select what from memo'));
  return rows.map(({ what }) => what).sort();
}

/** Checks a tenant's history, published changes, schedule and sagas' correlation id. */
export async function expectYard(opened: Opened, tenant: string): Promise<void> {
  const { items } = await get(opened, `/yard/bins/${BINS.kept}/history`, tenant);
  expect(items).toMatchObject([
    { action: 'create', by: 'ann', requestId: CORRELATION_ID, changes: { label: { from: null, to: 'kept' } } },
    { action: 'update', by: 'ann', requestId: CORRELATION_ID, changes: { stock: { from: 5, to: 4 } } },
  ]);
  expect(JSON.stringify(items)).not.toContain('hush');
  expect(await get(opened, `/yard/bins/${BINS.erased}/history`, tenant)).toMatchObject({ items: [] });

  // In the databases' dump, the message of the late bin is still in the outbox.
  const memos = ['create erased 5', 'create kept 5', 'create late 1', 'stocktake on request', 'update kept 4'];
  await eventually(async () => expect(await memosOf(opened.service, tenant)).toEqual(memos));
  expect(await get(opened, `/ops/schedules/${STOCKTAKE}?tenant=${tenant}`)).toMatchObject({
    lastRunAt: expect.any(String) as unknown,
    pausedForTenant: tenant === 'acme',
  });

  const found = await opened.service.sagas.list({ tenant, search: CORRELATION_ID });
  expect(found.items.map(({ id }) => id).sort()).toEqual(['event', 'instant', 'signal']);
}

/** Checks that the delivery which waited for a retry has come once, under its stored id, and verifies. */
export async function expectRetrySent(
  { listener, folder, ...opened }: Opened & { listener: Awaited<ReturnType<typeof startListener>>; folder: string },
  tenant: string,
  secrets: ('secret' | 'earlierSecret')[],
): Promise<void> {
  const hook = readHooks(folder)[tenant]!;
  const got = listener.got.filter(({ headers }) => headers['webhook-id'] === hook.retrying);
  expect(got).toHaveLength(1);
  for (const name of secrets)
    expect(new Webhook(hook[name]).verify(got[0]!.body, got[0]!.headers)).toMatchObject({ data: { van: 'second' } });
  expect((await get(opened, `/webhooks/${hook.endpoint}/deliveries`, tenant)).items).toMatchObject([
    {
      id: hook.retrying,
      status: 'delivered',
      attempts: expect.arrayContaining([expect.objectContaining({ status: 503 })]) as unknown,
    },
    { status: 'delivered', attempts: [{ status: 204 }] },
  ]);
}
