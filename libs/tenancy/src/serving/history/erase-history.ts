import type { Database } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import type { EntityDescription } from '../../schema/entities/describe-entities.ts';
import type { Databases } from '../placement/databases.ts';
import { rowKeySql, type RowKey } from '../rules/row-key.ts';
import { changeKeySql } from './feed.ts';
import { permitSql } from './history-protocol.ts';

const KEY_TYPES = `
  select pg_current_xact_id()::text as xid, array(
    select array[format_type(atttypid, atttypmod), format_type(atttypid, -1)] from unnest($2::name[]) with ordinality as key (name, place)
    join pg_attribute on attrelid = quote_ident($1)::regclass and attname = name order by place) as types`;

/** The request role may not erase by itself, or any SQL could. The system role permits it for this one transaction. */
export async function eraseHistory(db: Database, databases: Databases, entity: EntityDescription, key: RowKey) {
  if (!entity.history) {
    throw tenancyError('entity-invalid', `${entity.name} keeps no history. Declare it with history: true.`);
  }
  const { values } = rowKeySql(entity, key);
  const columns = entity.metadata.getPrimaryProps().flatMap(({ fieldNames }) => fieldNames);
  return db.transaction(async (tx) => {
    // A deletion that the entity manager still holds would be recorded after the erasure.
    await tx.em.flush();
    const { xid, types } = (
      await tx.query<{ xid: string; types: [string, string][] }>(KEY_TYPES, [entity.table, columns])
    ).rows[0]!;
    const permitted = await databases
      .at(tx.target)
      .system.transaction((own) => own.query<{ permit: string }>(`select ${permitSql('$1')} as permit`, [xid]), {
        propagation: 'independent',
      });
    const keyText = changeKeySql(types.map(([sized], at) => `$${at + 3}::text::${sized}`));
    // A cast that cuts or rounds would give another row's key.
    const fits = types.map(([sized, plain], at) => `$${at + 3}::text::${sized} = $${at + 3}::text::${plain}`);
    const { rows } = await tx.query<{ count: number }>(
      `select leasehold.erase_history($1, ${keyText}, $2)::float8 as count where ${fits.join(' and ')}`,
      [entity.table, permitted.rows[0]!.permit, ...values],
    );
    return rows[0]?.count ?? 0;
  });
}
