import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunningService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { NOWHERE } from './data-set.ts';
import { TENANTS } from './depot.ts';
import { startListener } from './listener.ts';
import { until, type createStoredPlatform } from './platform.ts';
import { Bin, Loaded, STOCKTAKE } from './yard.ts';

/** The stored sagas that wait, and the stored changes, have this one. */
export const CORRELATION_ID = 'stored-request';

/** The ids of the bin with a history, and of the one whose history was erased. */
export const BINS = { kept: '00000000-0000-7000-8000-00000000000a', erased: '00000000-0000-7000-8000-00000000000b' };

/** What a tenant's receiver knows. The secrets are made up, and have no prefix, so that no scanner takes them for real. */
type Hook = Record<'endpoint' | 'secret' | 'earlierSecret' | 'retrying', string>;

const hooksIn = (folder: string) => join(folder, 'webhooks.json');

/** Whether a data set is from 0003 on. */
export const hasYard = (folder: string) => existsSync(hooksIn(folder));

/** By tenant. */
export const readHooks = (folder: string) => JSON.parse(readFileSync(hooksIn(folder), 'utf8')) as Record<string, Hook>;

/** Gives each tenant a history, a run of the schedule and an endpoint with two deliveries. */
export async function fillYard(
  { platform, call }: Awaited<ReturnType<typeof createStoredPlatform>>,
  { db, outbox, tenancy }: RunningService,
  folder: string,
): Promise<void> {
  const listener = await startListener('second');
  const hooks: Record<string, Hook> = {};
  for (const tenant of Object.keys(TENANTS)) {
    const changeBins = async () => {
      const insert = `insert into bin (id, label, stock, pin) values ($1, $2, 5, 'hush')`;
      for (const [label, id] of Object.entries(BINS)) await db.query(insert, [id, label]);
      await db.query('update bin set stock = 4 where id = $1', [BINS.kept]);
      await tenancy.history.erase(Bin, BINS.erased);
    };
    await withTenant(tenant, changeBins, { actor: 'ann', correlationId: CORRELATION_ID });
    await call('POST', `/depot/ops/schedules/${STOCKTAKE}/run?tenant=${tenant}`);

    const token = await platform.token({ subject: 'ann', tenant, roles: ['admin'] });
    const post = (path: string, body: object) =>
      call<{ id: string; secret: string }>('POST', `/depot/webhooks${path}`, body, token);
    const first = await post('', { url: listener.url, types: [Loaded.type] });
    const rotated = await post(`/${first.id}/rotate-secret`, { grace: '7d' });
    await withTenant(tenant, async () => {
      for (const van of ['first', 'second']) await outbox.publish(Loaded, { van });
      const tried = 'select from leasehold.webhook_deliveries where json_array_length(attempts) = 1';
      await until(async () => (await db.query(tried)).rowCount === 2);
      await until(async () => (await db.query('select from memo')).rowCount === 4);
      // The listener's port will be somebody else's, and the archive and the backup cannot be edited.
      await db.query('update leasehold.webhook_endpoints set url = $1', [NOWHERE]);
    });
    hooks[tenant] = {
      endpoint: first.id,
      secret: rotated.secret.replace('whsec_', ''),
      earlierSecret: first.secret.replace('whsec_', ''),
      retrying: listener.got.findLast(({ body }) => body.includes('second'))!.headers['webhook-id']!,
    };
  }
  await call('POST', `/depot/ops/schedules/${STOCKTAKE}/pause?tenant=acme`);
  await platform.clock.advance(0);
  listener.close();
  writeFileSync(hooksIn(folder), `${JSON.stringify(hooks, null, 2)}\n`);
}
