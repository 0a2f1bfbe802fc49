import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JWK } from 'jose';
import { mapConcurrent } from 'leasehold/core';
import { createRouter } from 'leasehold/datasource';
import { createTokenSigner } from 'leasehold/http';
import { controlProtocol } from 'leasehold/service';
import { startStack } from '#stack';
import { UNNAMED_LIFE } from '#tenancy-internal';
import type { Bench } from '../../harness/bench.ts';
import { httpClient } from '../../harness/http-client.ts';
import { fill, idOf } from '../crud/shop.ts';

const ROWS = 5;
const POLL_MS = 5;

/** The gateway, control and one service, with servers of their own. */
export type Platform = Awaited<ReturnType<typeof startPlatform>>;

/** Starts a platform that has no tenants yet. Those that `seed` makes are `t0`, `t1` and so on. */
export async function startPlatform(bench: Bench) {
  const stack = await startStack({ appsDir: join(import.meta.dirname, 'apps') });
  bench.onEnd(() => stack.stop());
  const send = httpClient(bench, Number(new URL(stack.url).port));
  const operate = async <Answer>(path: string, body?: object) =>
    JSON.parse(await send(path, stack.operatorToken, body && JSON.stringify(body))) as Answer;
  const privateJwk = JSON.parse(readFileSync(join(stack.dataDir, 'keys/signing-key.json'), 'utf8')) as JWK;
  const signer = createTokenSigner({ privateJwk, issuer: 'leasehold', audience: 'leasehold' });
  const tokens: string[] = [];
  let created = 0;

  async function runIn(database: string, sql: string): Promise<void> {
    const admin = createRouter({ datasources: { admin: { url: stack.adminUrl } }, pool: { slowQuery: 0 } });
    await admin
      .at({ datasource: 'admin', database })
      .session((session) => session.script(sql))
      .finally(() => admin.close());
  }

  /** Through control, until it is active. */
  async function createOne(isolation: string, pollMs: number): Promise<void> {
    const id = `${isolation}-${created++}`;
    let { status } = await operate<{ status: string }>('/control/tenants', { id, isolation });
    while (status === 'provisioning') {
      await sleep(pollMs);
      ({ status } = await operate<{ status: string }>(`/control/tenants/${id}`));
    }
    if (status !== 'active') throw new Error(`The tenant ${id} is ${status}.`);
  }

  return {
    stack,
    operate,
    createOne: () => createOne('column', POLL_MS),
    /** `atOnce` should be no more than control lets be made at a time. */
    create: (isolation: string, count: number, atOnce: number) =>
      mapConcurrent(Array<string>(count).fill(isolation), atOnce, () => createOne(isolation, 20 * POLL_MS)),
    /** Writes in bulk what creating column tenants would, with a few items and a token for each. */
    async seed(count: number): Promise<void> {
      const each = `generate_series(0, ${count - 1}) t`;
      // The trigger that numbers the catalog's changes takes quadratic time within one transaction.
      await runIn(
        'shop',
        `set session_replication_role = replica;
         insert into leasehold.tenants (id, isolation, status, datasource, schema_name, revision)
           select 't' || t, 'column', 'active', 'home', 'public', revision + 1 + t from leasehold.catalog_revision, ${each};
         update leasehold.catalog_revision set revision = revision + ${count};
         insert into leasehold.residents select 't' || t, 'public' from ${each};
         ${fill('public.item', count, ROWS)} analyze leasehold.tenants, leasehold.residents;`,
      );
      await runIn(
        'control',
        `insert into control.tenants (id, isolation, status, wanted, services)
           select 't' || t, 'column', 'active', 'active', '{shop}' from ${each};
         analyze control.tenants;`,
      );
      for (const database of ['shop', 'control']) await runIn(database, 'vacuum');
      const claims = { [controlProtocol.lifeClaim]: UNNAMED_LIFE };
      await mapConcurrent([...Array(count).keys()], 16, async (at) => {
        tokens[at] = await signer.sign({ subject: 'ann', roles: ['admin'], tenant: `t${at}`, expiresIn: '2h', claims });
      });
    },
    /** One row of a seeded tenant, through the gateway. */
    read: (tenant: number, n: number) => send(`/shop/items/${idOf(tenant, n % ROWS)}`, tokens[tenant]!),
  };
}
