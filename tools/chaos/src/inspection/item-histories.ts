import type { Api } from '../workload/api.ts';
import type { Shop } from '../workload/ledger.ts';
import type { ServedItem } from './evidence.ts';

/** Through the table's type, so that an instant has one spelling. A copy's earlier rows name the original tenant. */
const image = (column: string) =>
  `case when ${column} is not null then to_jsonb(json_populate_record(null::item, ${column})) - 'tenant_id' end`;

/** Inventory's items and their recorded changes, for the tenant `$1`. */
export const ITEM_HISTORY_QUERIES = {
  itemRows: "select id, to_jsonb(item) - 'tenant_id' as row from item where tenant_id = $1",
  itemChanges: `select row_key as id, ${image('old_row')} as before, ${image('new_row')} as after
    from leasehold.changes where tenant_id = $1 and table_name = 'item' order by row_key, at`,
};

/** Each of a shop's items, with its whole history, as the API serves them. */
export async function askForItems(api: Api, { token, items }: Shop): Promise<ServedItem[]> {
  const served: ServedItem[] = [];
  for (const { id } of items) {
    const entries: ServedItem['entries'] = [];
    for (let cursor: string | null = ''; cursor !== null;) {
      const page = await api.get(token, `/inventory/admin/items/${id}/history?cursor=${cursor}`);
      entries.push(...(page.items as ServedItem['entries']));
      cursor = page.nextCursor as string | null;
    }
    served.push({ row: await api.get(token, `/inventory/admin/items/${id}`), entries });
  }
  return served;
}
