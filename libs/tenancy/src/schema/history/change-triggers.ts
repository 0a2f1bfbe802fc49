import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { TableModel } from '../ddl/schema-model.ts';

/** A trigger that is told of each row that changes. The audit knows it by its routine and arguments. */
interface ChangeTrigger {
  readonly name: string;
  /** In the schema `leasehold`. */
  readonly routine: string;
  readonly args: readonly string[];
}

/** The text of an array of names. */
export const listOf = (names: readonly string[]) =>
  `{${names.map((name) => (/^[a-z_]\w*$/i.test(name) && !/^null$/i.test(name) ? name : JSON.stringify(name))).join()}}`;

/** The triggers that the table's entity has asked for. */
export function changeTriggersOf({ name, columns, history, publish }: TableModel): ChangeTrigger[] {
  const triggers: ChangeTrigger[] = [];
  if (history) {
    const details = [history.tenantColumn, listOf(history.key), listOf(history.omitted)];
    const types = ['tenant_id', 'id'].map((wanted) => columns.find((column) => column.name === wanted)?.type);
    const args = [...details, ...types].join() === 'tenant_id,{id},{},text,uuid' ? [name] : [name, ...details];
    triggers.push({ name: 'lh_history', routine: 'record_change', args });
  }
  if (publish) {
    const args = [publish.tenantColumn, listOf(publish.key), publish.deletedColumn ?? '', publish.event];
    triggers.push({ name: 'lh_publish', routine: 'publish_change', args });
  }
  return triggers;
}

/** Such a trigger, as something that a migration makes and drops. */
export function changeTriggerDependent(table: string, { name, routine, args }: ChangeTrigger) {
  const sql =
    `create trigger ${name} after insert or update or delete on ${quoteIdentifier(table)} for each row ` +
    `when (not leasehold.copying_rows()) execute function leasehold.${routine}(${args.map(quoteLiteral).join(', ')})`;
  const drop = `drop trigger if exists ${name} on ${quoteIdentifier(table)}`;
  return { kind: 'trigger' as const, table, name, create: [sql], drop, definition: sql, expression: '', columns: [] };
}
