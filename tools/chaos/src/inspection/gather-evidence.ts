import type { Stack } from '#stack';
import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { Api } from '../workload/api.ts';
import type { Shop } from '../workload/ledger.ts';
import { inDatabase, inEachDatabase, SERVICES, type Ask, type Service } from './databases.ts';
import type { EventRow, Evidence, ShopEvidence } from './evidence.ts';
import { askForItems, ITEM_HISTORY_QUERIES } from './item-histories.ts';

const events = `select stream_id as "streamId", version, type, data from lh_events
  where tenant_id = $1 order by stream_id, version`;

const fences = 'select key from leasehold.saga_fences where tenant_id = $1';

// Plain SQL, so that no fault in the platform's own reading can hide one in its writing.
const QUERIES: Record<Service, Partial<Record<keyof ShopEvidence, string>>> = {
  inventory: {
    inventoryFences: fences,
    beats: 'select at from leasehold.beats where tenant_id = $1',
    items: 'select id, stock from item where tenant_id = $1',
    ...ITEM_HISTORY_QUERIES,
    usage: 'select item_id as "itemId", bookings from item_usage where tenant_id = $1',
    holds: `select booking_id as "bookingId", item_id as "itemId", quantity, starts_on::text as from, ends_on::text as to
      from stock_hold where tenant_id = $1`,
  },
  billing: {
    billingFences: fences,
    accountEvents: events,
    accountList: 'select id, balance from account_summary where tenant_id = $1',
    statement: `select account_id as "accountId", position, kind, amount, balance
      from statement_line where tenant_id = $1`,
  },
  rentals: {
    bookingEvents: events,
    webhookLog: `select id, data ->> 'bookingId' as "bookingId", attempts from leasehold.webhook_deliveries
      where tenant_id = $1`,
    sagas: 'select id, run, status, failure from leasehold.sagas where tenant_id = $1',
    signals: `select id from leasehold.sagas join leasehold.saga_history using (tenant_id, run), json_array_elements(entries) entry
      where tenant_id = $1 and entry ->> 'event' = 'received'`,
    bookingList: `select id, item_id as "itemId", account_id as "accountId", quantity, "from"::text, "to"::text,
      status, total, reason from booking_summary where tenant_id = $1`,
  },
};

const PLACEMENTS = `select id as tenant, isolation, coalesce(database_name, current_database()) as database,
  schema_name as schema from leasehold.tenants`;
const HELD = 'select service, tenant_id as tenant, type, state, reason from leasehold.held_messages';
const TENANT_TABLES = `select nspname as schema, relname as table from pg_attribute
  join pg_class on pg_class.oid = attrelid join pg_namespace on pg_namespace.oid = relnamespace
  where attname = 'tenant_id' and relkind = 'r'`;

type Placement = Record<'tenant' | 'isolation' | 'database' | 'schema', string>;

export async function gatherEvidence(stack: Stack, api: Api, shops: readonly Shop[]): Promise<Evidence> {
  const evidence: Evidence = { shops: {}, census: [], heldMessages: [] };
  for (const [index, shop] of shops.entries()) {
    // A copy has the ids of its original.
    const isStranger = ({ items }: Shop) => items[0]!.id !== shop.items[0]!.id;
    const stranger = shops.slice(0, index).findLast(isStranger) ?? shops.findLast(isStranger)!;
    evidence.shops[shop.tenant] = (await askApi(api, stack.operatorToken, shop, stranger)) as ShopEvidence;
  }
  for (const service of SERVICES) {
    const placements = await inDatabase(stack, service, async (ask) => {
      evidence.heldMessages.push(...(await ask<Evidence['heldMessages'][number]>(HELD)));
      return ask<Placement>(PLACEMENTS);
    });
    await inEachDatabase(stack, [service], async (ask, { database }) => {
      for (const count of await countRows(ask)) {
        const placement = placements.find(({ tenant }) => tenant === count.tenant);
        evidence.census.push({ ...count, database, placement });
      }
      for (const { tenant, isolation, schema } of placements.filter((placed) => placed.database === database)) {
        const found = evidence.shops[tenant];
        if (!found) continue;
        found.isolation[service] = isolation;
        await ask(`set search_path = ${quoteIdentifier(schema)}`);
        for (const [name, sql] of Object.entries(QUERIES[service])) {
          Object.assign(found, { [name]: await ask(sql, [tenant]) });
        }
      }
    });
  }
  return evidence;
}

/** The events of one tenant in a service. It must not be moving. */
export async function readEvents(stack: Stack, service: Service, tenant: string): Promise<EventRow[]> {
  const [placement] = await inDatabase(stack, service, (ask) =>
    ask<Placement>(`${PLACEMENTS} where id = $1`, [tenant]),
  );
  if (!placement) throw new Error(`${service} has no tenant ${tenant}.`);
  return inDatabase(stack, placement.database, async (ask) => {
    await ask(`set search_path = ${quoteIdentifier(placement.schema)}`);
    return ask<EventRow>(events, [tenant]);
  });
}

async function countRows(ask: Ask) {
  const counts = (await ask<{ schema: string; table: string }>(TENANT_TABLES)).map(
    ({ schema, table }) => `
      select ${quoteLiteral(schema)} as schema, ${quoteLiteral(table)} as table, tenant_id::text collate "C" as tenant,
        count(*)::int as rows from ${quoteIdentifier(schema)}.${quoteIdentifier(table)} group by tenant_id`,
  );
  return ask<{ schema: string; table: string; tenant: string; rows: number }>(counts.join(' union all '));
}

async function askApi(api: Api, operator: string, shop: Shop, stranger: Shop): Promise<Partial<ShopEvidence>> {
  const balances: ShopEvidence['balances'] = {};
  for (const { id } of shop.accounts) {
    balances[id] = String((await api.get(shop.token, `/billing/accounts/${id}`)).balance);
  }
  const paths = [
    `/inventory/admin/items/${shop.items[0]!.id}`,
    `/inventory/admin/items/${shop.items[0]!.id}/history`,
    `/billing/accounts/${shop.accounts[0]!.id}`,
    ...shop.bookings.slice(0, 1).map(({ id }) => `/rentals/bookings/${id}`),
  ];
  const answersToStranger = await Promise.all(
    paths.map(async (path) => ({ path, status: await api.statusOf(stranger.token, path) })),
  );
  const { isolation } = await api.get(operator, `/control/tenants/${shop.tenant}`);
  return {
    servedItems: await askForItems(api, shop),
    balances,
    answersToStranger,
    isolation: { control: String(isolation) },
  };
}
