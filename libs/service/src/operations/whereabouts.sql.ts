import { quoteIdentifier } from 'leasehold/datasource';
import { PLATFORM_TENANT, type EntityDescription, type TenantColumn } from 'leasehold/tenancy';

/** The most that one kind of thing gives in one placement, and that an answer has in all. */
export const MOST_FINDS = 50;

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

// Every key starts with the tenant. Naming each resident turns a scan of the table into one look-up for each of them.
const HERE = `
  select tenant from leasehold.residents
  where schema_name = current_schema() and tenant <> '${PLATFORM_TENANT}' and ($3::text is null or tenant = $3)`;
const OF_RESIDENTS = 'tenant_id = any(array(select tenant from here))';

/** Steps from each kind of stream to the next in the primary key, since the id comes after the kind. */
const KINDS_OF_STREAM = `
  select tenant, (select min(stream) from lh_events where tenant_id = tenant) from here
  union all
  select tenant, (select min(stream) from lh_events e where tenant_id = tenant and e.stream > kinds.stream)
  from kinds where stream is not null`;

const OWN_TABLES = [
  `select tenant, 'stream', kinds.stream, array[found.stream_id] from kinds, unnest($2::text[]) as spelling, lateral (
    select stream_id from lh_events e where (tenant_id, e.stream, stream_id) = (tenant, kinds.stream, spelling) limit 1) found`,
  `select distinct tenant_id, 'stream', stream, array[stream_id] from lh_events
    where correlation_id is not null and lower(left(correlation_id, 200) collate "C") = lower($1::text collate "C")
      and ($3::text is null or tenant_id = $3)`,
  `select tenant_id, 'settled-message', subscriber, array[message_id] from leasehold.inbox
    where ${OF_RESIDENTS} and message_id = any($2)`,
  `select tenant_id, 'delayed-message', topic, array[message_id] from leasehold.delayed_messages
    where ${OF_RESIDENTS} and message_id = any($2)`,
  `select tenant_id, 'unsent-message', topic, array[message_id] from leasehold.outbox
    where not refused and (message_id = any($2) or key = any($2)) and tenant_id in (select tenant from here)`,
];

/** The statement that finds an id in one placement, and its values. `$1` is the id, and `$2` its spellings. */
export function whereaboutsQuery(
  entities: readonly EntityDescription[],
  column: TenantColumn,
  id: string,
  tenant?: string,
) {
  const values: unknown[] = [id, [...new Set([id, id.toLowerCase(), id.toUpperCase()])], tenant ?? null];
  const ofRows = entities.flatMap(({ name, table, tenantColumn, metadata }) => {
    const keys = metadata.getPrimaryProps();
    const wanted = tenantColumn && asKey(id, keys[0]?.columnTypes[0] ?? '');
    if (!wanted) return [];
    const [owner, ...key] = [tenantColumn, ...keys.flatMap(({ fieldNames }) => fieldNames)].map((one) =>
      quoteIdentifier(one),
    );
    return `select ${owner}::text, 'row', $${values.push(name)}::text, array[${key.map((one) => `${one}::text`).join()}]
      from ${quoteIdentifier(table)}
      where ${owner} = any(array(select tenant::${column.type} from here)) and ${key[0]} = ${wanted}`;
  });
  const finds = [...OWN_TABLES, ...ofRows].map(
    (sql) =>
      `select tenant collate "C", kind, name collate "C", key collate "C" from (${sql} limit ${MOST_FINDS}) one (tenant, kind, name, key)`,
  );
  const sql = `
    with recursive here as materialized (${HERE}), kinds (tenant, stream) as (${KINDS_OF_STREAM})
    select distinct * from (${finds.join(' union all ')}) found (${quoteIdentifier(column.name)}, kind, name, key)`;
  return { sql, values };
}

/** What a key of this type is compared with, unless the id cannot be one. */
function asKey(id: string, type: string): string | undefined {
  if (type === 'uuid') return UUID.test(id) ? '$1::text::uuid' : undefined;
  if (/^((small|big)?(int|serial)|integer|int[248])$/.test(type))
    return /^\d{1,18}$/.test(id) ? '$1::text::bigint' : undefined;
  return /^(text|varchar|character varying)/.test(type) ? 'any($2)' : undefined;
}
