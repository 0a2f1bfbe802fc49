import { fitName } from '#tenancy-internal';
import type { Side } from '../dialect.ts';
import { invalid } from '../failures.ts';
import { shown, type Table } from '../table.ts';
import { partName, type Choices } from './choices.ts';
import { designColumns, keepsExpressions } from './design-columns.ts';
import { findNamed } from './names.ts';

/** The tables that a copy creates. */
export interface Design {
  /** By the source's table. */
  readonly tables: ReadonlyMap<Table, Table>;
  /** What `--skip` calls each key, index and check, by its name in the target. */
  readonly origins: ReadonlyMap<string, string>;
}

/** `others` are the tables that the target has apart from these. */
export function designTables(
  wanted: readonly Table[],
  others: readonly Table[],
  target: Side,
  choices: Choices,
  foldsNames: boolean,
): Design {
  const { dialect } = target;
  const tableName = (table: Table) => (foldsNames ? choices.nameOf(table).toLowerCase() : choices.nameOf(table));
  const origins = new Map<string, string>();
  const taken = new Set([
    ...wanted.map(tableName),
    ...others.flatMap((table) =>
      [table, ...table.indexes, ...table.foreignKeys, ...table.checks].map(({ name }) => name),
    ),
  ]);

  /** What a foreign key of the source points at in the target. */
  function parentOf(name: string | null, columns: readonly string[]) {
    const from = choices.tables.find((table) => table.name === name);
    const there = name === null ? undefined : findNamed(others, from ? choices.nameOf(from) : name);
    const names = columns.map((column) => (from ? newName(from, column) : column));
    const parentColumns = there ? names.map((column) => column && findNamed(there.columns, column)?.name) : names;
    const parent = there?.name ?? (from && tableName(from));
    return parent !== undefined && isWhole(parentColumns) ? { parent, parentColumns } : undefined;
  }

  function newName({ columns }: Table, name: string): string | undefined {
    const column = findNamed(columns, name);
    return column && !choices.skipped.has(column) ? choices.nameOf(column) : undefined;
  }

  function design(table: Table): Table {
    const name = tableName(table);
    const columns = designColumns(table, dialect, choices);
    const tooLong = [name, ...columns.map((column) => column.name)].find((each) => Buffer.byteLength(each) > 63);
    if (tooLong && dialect.engine === 'postgres')
      throw invalid(
        `${shown(tooLong)}, in the table ${shown(table.name)}, is longer than the 63 bytes of a name in PostgreSQL. Give --rename.`,
      );
    const isNative = keepsExpressions(table, dialect, choices);
    const isAcross = table.columns[0]?.engine !== dialect.engine;
    const leaveOut = (what: string, part: { name: string }) => {
      choices.notes.add(`The ${what} ${partName(table, part)} is not created.`);
      return [];
    };
    /** A name that need be unique only in its table in one engine has to be so in the whole schema in the other. */
    const claim = (part: { name: string }, wish = part.name) => {
      let free = Buffer.byteLength(wish) > 63 ? fitName(wish) : wish;
      for (let tries = 1; taken.has(free); tries++)
        free = fitName(`${name}_${part.name}${tries > 1 ? `_${tries}` : ''}`);
      taken.add(free);
      origins.set(shown(name, free), partName(table, part));
      return free;
    };
    const kept = <Part extends object>(parts: readonly Part[]) => parts.filter((part) => !choices.skipped.has(part));
    for (const extra of table.extras) choices.notes.add(`The ${extra} of ${shown(table.name)} are not created.`);

    const indexes = kept(table.indexes).flatMap((index) => {
      const names = index.parts.map(({ column }) => newName(table, column));
      if (!isWhole(names) || (index.native?.kind && !isNative))
        return leaveOut(index.unique ? 'unique index' : 'index', index);
      if (isAcross && index.unique && index.parts.some(({ prefix }) => prefix))
        choices.notes.add(
          `The unique index ${partName(table, index)} compares whole values in the target, not their beginnings.`,
        );
      const wish =
        !isAcross || index.name.includes(name) ? index.name : `${name}_${index.primary ? 'pkey' : index.name}`;
      return {
        ...index,
        name: dialect.engine === 'mysql' ? index.name : claim(index, wish),
        parts: index.parts.map((part, at) => ({ ...part, column: names[at]! })),
        native: isNative ? index.native : undefined,
      };
    });
    const foreignKeys = kept(table.foreignKeys).flatMap((key) => {
      const names = key.columns.map((column) => newName(table, column));
      const parent = parentOf(key.parent, key.parentColumns);
      if (!parent || !isWhole(names) || (isAcross && key.actions.includes('set default')))
        return leaveOut('foreign key', key);
      return { ...key, ...parent, name: claim(key), columns: names, native: isAcross ? undefined : key.native };
    });
    const checks = kept(table.checks).flatMap((check) =>
      isNative ? { ...check, name: claim(check) } : leaveOut('check', check),
    );
    return { name, sql: target.tableSql(name), kind: 'table', columns, indexes, foreignKeys, checks, extras: [] };
  }

  return { tables: new Map(wanted.map((table) => [table, design(table)])), origins };
}

const isWhole = (names: (string | undefined)[]): names is string[] => !names.includes(undefined);
