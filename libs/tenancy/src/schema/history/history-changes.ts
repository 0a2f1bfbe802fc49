import { quoteLiteral } from 'leasehold/datasource';
import type { SchemaModel } from '../ddl/schema-model.ts';
import { regclass, type Statement } from '../ddl/statement.ts';
import type { TableChange } from '../ddl/table-change.ts';
import { listOf } from './change-triggers.ts';

/** What keeps recorded rows in the shape of their tables. It runs after the tables have changed. */
export function historyChanges(from: SchemaModel, changes: ReadonlyMap<string, TableChange>): Statement[] {
  const recorded = from.tables.filter(({ history }) => history);
  const ended = recorded.filter(({ name }) => !changes.get(name)?.after.history);
  return [
    ...ended.map(({ name }) => ({
      table: name,
      sql: `call leasehold.drop_history(${quoteLiteral(name)})`,
      warning: `The history of ${JSON.stringify(name)} is deleted.`,
    })),
    ...recorded.flatMap((table) => (ended.includes(table) ? [] : reshape(changes.get(table.name)!))),
  ];
}

function reshape({ before, after, kept, dropped }: TableChange): Statement[] {
  const [was, now] = [before.history!, after.history!];
  const held = kept.filter(({ old }) => !was.omitted.includes(old.name));
  const staying = held.filter(({ column }) => !now.omitted.includes(column.name));
  const lost = [...dropped, ...held.filter((pair) => !staying.includes(pair)).map(({ old }) => old)]
    .map(({ name }) => name)
    .filter((name) => !was.omitted.includes(name));
  const names = [
    ...staying.flatMap(({ old, column }) => (old.name === column.name ? [] : [[old.name, column.name]])),
    ...lost.map((name) => [name, null]),
  ];
  const retyped = staying.filter((pair) => pair.retyped).map(({ column }) => column.name);
  if (names.length + retyped.length === 0 && before.name === after.name && was.key.join() === now.key.join()) return [];
  const args = [before.name, listOf(now.key), JSON.stringify(Object.fromEntries(names)), listOf(retyped)];
  const loses =
    lost.length > 0 ? ` It loses the values of ${lost.map((name) => JSON.stringify(name)).join(', ')}.` : '';
  return [
    {
      table: after.name,
      sql: `call leasehold.reshape_history(${regclass(after.name)}, ${args.map(quoteLiteral).join(', ')})`,
      warning: `The history of ${JSON.stringify(after.name)} is rewritten, which takes as long as it is large.${loses}`,
    },
  ];
}
