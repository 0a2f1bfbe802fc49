import type { CopyOptions } from '../copy-options.ts';
import { invalid } from '../failures.ts';
import { PROGRESS_TABLE } from '../progress-table.ts';
import { shown, type Column, type Table } from '../table.ts';
import { fromTimeZone } from '../values/time-zone.ts';
import type { Convert } from '../values/value-type.ts';
import { assign, pick, type Named } from './names.ts';

/** Words, with at most one pair of sizes. Nothing in it can end the column's definition. */
const TYPE = /^[a-z][\w ]*(?:\( *\d+ *(?:, *\d+ *)?\))?[a-z ]*(?:\[\])?$/i;

/** The options, with each name resolved to a part of the source. */
export interface Choices {
  readonly tables: readonly Table[];
  /** Columns, indexes, foreign keys and checks. */
  readonly skipped: ReadonlySet<object>;
  readonly types: ReadonlyMap<Column, string>;
  readonly nulled: ReadonlySet<Column>;
  readonly stripped: ReadonlySet<Column>;
  readonly nullZeroDates: boolean;
  readonly toUtc: Convert | undefined;
  /** The name that a table or a column is to have in the target. */
  nameOf(thing: Table | Column): string;
  /** What the report is to say. */
  readonly notes: Set<string>;
  /** How many values were changed as an option allows, by the words for the report. */
  readonly changes: Map<string, number>;
}

/** The columns of the tables, as `table.column`. */
export const columnsByName = (tables: readonly Table[]): Named<Column> =>
  tables.flatMap(({ name, columns }) => columns.map((column) => [`${name}.${column.name}`, column] as const));

/** Refuses any name that the source lacks. */
export function readChoices(found: readonly Table[], options: CopyOptions): Choices {
  const all = found.filter(({ name }) => name !== PROGRESS_TABLE);
  const tables: Named<Table> = all.map((table) => [table.name, table]);
  const columns = columnsByName(all);
  const parts = all.flatMap(({ name, indexes, foreignKeys, checks }) =>
    [...indexes, ...foreignKeys, ...checks].map((part) => [`${name}.${part.name}`, part] as const),
  );
  const skipped = new Set(
    pick<object>('--skip', options.skip, [...tables, ...columns, ...withOwnNames(parts, columns)]),
  );
  const wanted = options.tables ? pick('--tables', options.tables, tables) : all.filter(({ kind }) => kind !== 'view');
  const chosen = [...new Set(wanted)].filter((table) => !skipped.has(table));
  if (chosen.length === 0) throw invalid('The source has no table to copy. Check its URL, --from-schema and --tables.');

  const names = assign<Table | Column>('--rename', options.rename, [...tables, ...columns]);
  const types = assign('--type', options.type, columns);
  const odd = [...types.values()].find((type) => !TYPE.test(type));
  if (odd !== undefined)
    throw invalid(`--type takes a type such as text or decimal(20,0), and was given ${shown(odd)}.`);
  const views = options.tables ? [] : all.filter((table) => table.kind === 'view' && !skipped.has(table));
  return {
    ...{ tables: chosen, skipped, types, nullZeroDates: options.nullZeroDates ?? false },
    nulled: new Set(pick('--null', options.null, columns)),
    stripped: new Set(pick('--strip-nul', options.stripNul, columns)),
    toUtc: options.timeZone === undefined ? undefined : zone(options.timeZone),
    nameOf: (thing) => names.get(thing) ?? thing.name,
    notes: new Set([
      ...views.map(({ name }) => `The view ${shown(name)} is left out. --tables copies a view's rows.`),
      ...chosen.flatMap(({ name, kind }) =>
        kind === 'plain' ? `${shown(name)} has no transactions, so it is not read as of one instant.` : [],
      ),
    ]),
    changes: new Map(),
  };
}

/** MySQL names an index after its first column. Such an index is `table.column:index`. */
function withOwnNames(parts: Named<object>, columns: Named<Column>): Named<object> {
  const taken = new Set(columns.map(([name]) => name));
  return parts.map(([name, part]) => [taken.has(name) ? `${name}:index` : name, part]);
}

/** How `--skip` names an index, a foreign key or a check. */
export function partName({ name, columns }: Table, part: { name: string }): string {
  return shown(name, columns.some((column) => column.name === part.name) ? `${part.name}:index` : part.name);
}

function zone(name: string): Convert {
  try {
    return fromTimeZone(name.trim());
  } catch {
    throw invalid(`--time-zone takes a zone such as UTC, Asia/Shanghai or +08:00, and was given ${shown(name)}.`);
  }
}

/** The notes, and a line for each column whose values were changed. */
export function notesOf({ notes, changes }: Choices): string[] {
  return [...notes, ...[...changes].map(([what, count]) => `${count} value(s) of ${what}.`)];
}
