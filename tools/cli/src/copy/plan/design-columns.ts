import { fitName } from '#tenancy-internal';
import type { Dialect } from '../dialect.ts';
import { invalid } from '../failures.ts';
import { keyOf, shown, type Column, type Table } from '../table.ts';
import { converterOf } from '../values/converter.ts';
import { Misfit } from '../values/misfit.ts';
import type { Typed } from '../values/value-type.ts';
import type { Choices } from './choices.ts';

/** Whether the table's own expressions, such as its checks, hold in the target as they are written. */
export function keepsExpressions({ columns }: Table, { engine }: Dialect, choices: Choices): boolean {
  return columns.every(
    (column) => column.engine === engine && !choices.skipped.has(column) && choices.nameOf(column) === column.name,
  );
}

/** The columns of a table that is to be created. */
export function designColumns(table: Table, dialect: Dialect, choices: Choices): Column[] {
  const columns = table.columns.filter((column) => !choices.skipped.has(column));
  const onlyCounter = columns.find(({ counter }) => counter);
  return columns.map((from) => {
    const note = (text: string) => void choices.notes.add(`${shown(table.name, from.name)} ${text}.`);
    const typed = typeOf(table, from, dialect, choices);
    const { kind } = typed.values;
    const isSame = from.engine === dialect.engine && typed.type === from.type;
    const mayBeNulled =
      choices.nulled.has(from) || (choices.nullZeroDates && !isSame && (kind === 'date' || kind === 'datetime'));
    const generated = keepsExpressions(table, dialect, choices) ? from.generated : undefined;
    const counts = from.counter && kind === 'integer' && (dialect.engine === 'postgres' || from === onlyCounter);
    if (from.generated && !generated) note('is generated in the source, and a plain column in the target');
    if (from.counter && !counts) note('is not auto-increment in the target');
    if (from.onUpdate && !isSame) note('is not set on update in the target');
    if (from.domain) note(`has the base type of its domain ${shown(from.domain)}, without that one's checks`);
    if (from.values.kind === 'binary' && from.values.opaque && !isSame) note("holds MySQL's own bytes");
    if (from.values.kind === 'datetime' && from.values.zoned && typed.values.kind === 'datetime' && !typed.values.zoned)
      note('holds its times in UTC');
    if (
      dialect.engine === 'postgres' &&
      from.engine === 'mysql' &&
      from.collation?.endsWith('_ci') &&
      isKeyed(table, from)
    )
      note('is in a key that ignores letter case in the source, and does not in the target');

    const sql = isSame ? from.default?.sql : defaultOf(from, typed, dialect);
    if (from.default && sql === undefined)
      note(`has no default in the target, where it had ${shown(from.default.sql)}`);
    return {
      ...typed,
      ...(isSame && { collation: from.collation, onUpdate: from.onUpdate }),
      ...{ name: choices.nameOf(from), generated, counter: counts ? {} : undefined },
      nullable: (from.nullable || mayBeNulled) && !counts && !keyOf(table).includes(from.name),
      default: sql === undefined ? undefined : { sql },
    };
  });
}

function isKeyed({ indexes, foreignKeys }: Table, { name }: Column): boolean {
  return (
    indexes.some(({ unique, parts }) => unique && parts.some(({ column }) => column === name)) ||
    foreignKeys.some(({ columns }) => columns.includes(name))
  );
}

function typeOf(table: Table, column: Column, dialect: Dialect, choices: Choices, seen: Column[] = []): Typed {
  const { engine } = dialect;
  const { values } = column;
  const written = (type: string): Typed => ({ engine, type, values: dialect.parseType(type) });
  const given = choices.types.get(column);
  if (given) return written(given);

  // Both ends of a foreign key need one type.
  for (const key of table.foreignKeys) {
    const parent = choices.tables.find(({ name }) => name === key.parent);
    const pointedAt = parent?.columns.find(({ name }) => name === key.parentColumns[key.columns.indexOf(column.name)]);
    if (!pointedAt || [...seen, column].includes(pointedAt)) continue;
    const follows =
      column.engine !== engine && values.kind === pointedAt.values.kind && /^(?:integer|enum)$/.test(values.kind);
    if (follows || choices.types.has(pointedAt)) return typeOf(parent!, pointedAt, dialect, choices, [...seen, column]);
  }
  if (column.engine === engine) {
    const isUnknown = (values.kind === 'enum' || values.kind === 'set') && engine === 'mysql' && !values.labels;
    return isUnknown ? written('varchar(255)') : { engine, type: column.type, values };
  }
  if (engine === 'postgres' && values.kind === 'enum' && values.labels?.every((label) => Buffer.byteLength(label) < 64))
    return { engine, type: dialect.quote(fitName(`${choices.nameOf(table)}_${choices.nameOf(column)}_enum`)), values };
  // An unsigned bigint needs numeric, which can be neither an identity nor a tenant column.
  const isId = values.kind === 'integer' && values.max >= 2n ** 63n && (column.counter || /_id$/i.test(column.name));
  const type = isId ? 'bigint' : dialect.typeFor(column, isKeyed(table, column));
  if (type) return written(type);
  const name = shown(table.name, column.name);
  throw invalid(
    `${name} has the type ${shown(column.type)}, which MySQL lacks. Give ${values.kind === 'array' ? `--type ${name}=json, ` : ''}` +
      `--type ${name}=longtext for its text, or --skip ${name}.`,
  );
}

function defaultOf(from: Column, to: Typed, dialect: Dialect): string | undefined {
  const means = from.default?.means;
  if (typeof means !== 'object') return means && dialect.defaultFor(means, to.values);
  if (from.values.kind === 'array' && to.values.kind === 'json')
    return means.value === '{}' ? dialect.defaultFor({ value: '[]' }, to.values) : undefined;
  try {
    // A constant is not always written as the column would write it.
    const isJson = from.values.kind === 'json';
    const value = converterOf(isJson ? { ...from, values: { kind: 'text' } } : from, to)?.(means.value);
    return value === undefined ? undefined : dialect.defaultFor({ value }, to.values);
  } catch (error) {
    if (error instanceof Misfit) return undefined;
    throw error;
  }
}
