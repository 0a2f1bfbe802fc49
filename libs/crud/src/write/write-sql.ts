import { prepared, quoteIdentifier, type Statement } from 'leasehold/datasource';
import type { StoredRow } from '../exposure/view.ts';
import type { Field } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import type { Table, WriteEvent } from '../model/read-tables.ts';
import type { Values } from '../model/row-types.ts';
import { columnsOf, equalSql } from '../query/row-keys.ts';
import { castSql, encoded } from '../values/field-type.ts';
import { isLarge, jsonBytes } from '../values/rows-json.ts';

// Rows travel as one JSON parameter. So a statement has the same text for 1 row and for 10,000, and PostgreSQL's
// limit of 65,535 parameters plays no part. JSON has no "left out" that PostgreSQL can tell from null, so where the
// difference matters, the record gets a flag. One small new row has a parameter for each value instead, which spares
// PostgreSQL the parsing.

const SMALL_ROW_CHARACTERS = 8000;
const MAX_REMEMBERED_INSERTS = 64;

const flagOf = (field: Field) => `?${field.name}`;
const flagSql = (field: Field) => `v.${quoteIdentifier(flagOf(field))}`;
const valueSql = ({ type, alias }: Field) => type.store?.(`v.${alias}`) ?? castSql(type, `v.${alias}`);

function recordSql(fields: readonly Field[], flagged: readonly Field[]): string {
  const flags = flagged.map((field) => `${quoteIdentifier(flagOf(field))} boolean`);
  const columns = [...fields.map(({ alias, type }) => `${alias} ${type.sqlType}`), ...flags];
  return `json_to_recordset($1::json) v(${columns.join(', ') || '"?" boolean'})`;
}

/** The same columns as `recordSql` gives, for one row. */
function parametersSql(fields: readonly Field[], flagged: readonly Field[]): string {
  const columns = [
    ...fields.map(({ alias, type }) => `${type.sqlType} as ${alias}`),
    ...flagged.map((field) => `boolean as ${quoteIdentifier(flagOf(field))}`),
  ];
  return `(select ${columns.map((column, at) => `$${at + 1}::${column}`).join(', ')}) v`;
}

/** Undefined for a row that is large, or has a value which only JSON gives its right form. */
function parametersOf(values: Values, { fields, flagged }: InsertSql): unknown[] | undefined {
  const parameters: unknown[] = [];
  let characters = 0;
  for (const { name, type } of fields) {
    let value = encoded(type, values[name]) ?? null;
    if (value !== null && type.kind === 'json') value = JSON.stringify(value);
    if (typeof value === 'string') characters += value.length;
    else if (typeof value === 'object' && value !== null) return undefined;
    parameters.push(value);
  }
  for (const { name } of flagged) parameters.push(values[name] === undefined);
  return characters < SMALL_ROW_CHARACTERS ? parameters : undefined;
}

function recordsOf(rows: readonly Values[], fields: readonly Field[], flagged: readonly Field[]): string | Buffer {
  const records = rows.map((values) => {
    const record = { ...values };
    for (const { name, type } of fields) if (type.encode) record[name] = encoded(type, values[name]);
    for (const field of flagged) if (values[field.name] === undefined) record[flagOf(field)] = true;
    return record;
  });
  // Bytes are sent in the binary form of `json`, which is its text.
  return records.length > 1 && isLarge(records) ? jsonBytes(records) : JSON.stringify(records);
}

export function returningSql(model: Model, event: WriteEvent): string {
  return model.stored?.replaced.includes(event) ? '' : `returning ${model.allSelected}`;
}

interface InsertSql {
  statement: Statement;
  /** The same, for one small row. */
  quick: Statement;
  /** For one small row that `parametersOf` takes. */
  single: Statement;
  fields: readonly Field[];
  flagged: readonly Field[];
}

/** `optional` are the columns that an INSERT names only when they have a value, so that the database can fill them. */
const inserts = new WeakMap<Model, { table?: Table; optional: Field[]; byColumns: Map<string, InsertSql> }>();

/** PostgreSQL inserts the records one after another, so the rows come back in their order. */
export async function insertRows(model: Model, rows: readonly Values[]): Promise<StoredRow[]> {
  let known = inserts.get(model);
  if (!known || known.table !== model.stored || known.byColumns.size > MAX_REMEMBERED_INSERTS) {
    const isOptional = (field: Field) => (field.managed ? model.key.includes(field) : field.hasUndeclaredDefault);
    known = { table: model.stored, optional: [...model.fields.values()].filter(isOptional), byColumns: new Map() };
    inserts.set(model, known);
  }
  const { optional, byColumns } = known;
  const givenIn = (values: Values) => optional.map(({ name }) => Number(values[name] !== undefined)).join('');
  const groups = optional.length === 0 ? new Map([['', rows]]) : Map.groupBy(rows, givenIn);

  const stored = new Map<Values, StoredRow | undefined>();
  for (const [columns, group] of groups) {
    let sql = byColumns.get(columns);
    if (!sql) {
      const isNamed = (field: Field) =>
        optional.includes(field) ? group[0]![field.name] !== undefined : !field.managed;
      byColumns.set(columns, (sql = insertSql(model, [...model.fields.values()].filter(isNamed))));
    }
    const parameters = rows.length === 1 && parametersOf(rows[0]!, sql);
    if (parameters) return (await model.db.query(sql.single, parameters)).rows;
    const records = recordsOf(group, sql.fields, sql.flagged);
    const isQuick = rows.length === 1 && records.length < SMALL_ROW_CHARACTERS;
    const { rows: returned } = await model.db.query(isQuick ? sql.quick : sql.statement, [records]);
    if (groups.size === 1) return returned;
    for (const [at, values] of group.entries()) stored.set(values, returned[at]);
  }
  return rows.map((values) => stored.get(values)).filter((row) => row !== undefined);
}

function insertSql(model: Model, fields: readonly Field[]): InsertSql {
  const flagged = fields.filter(({ nullable, defaultSql }) => nullable && defaultSql !== undefined);
  const values = fields.map((field) => {
    const { defaultSql, nullable, type } = field;
    if (defaultSql === undefined) return valueSql(field);
    // Without the cast, the caller's value would be converted to the default's type and back.
    const fallback = `(${defaultSql})::${type.cast ?? type.sqlType}`;
    if (!nullable) return `coalesce(${valueSql(field)}, ${fallback})`;
    return `case when ${flagSql(field)} then ${fallback} else ${valueSql(field)} end`;
  });
  const columns = fields.length > 0 ? `(${fields.map(({ column }) => column).join(', ')})` : '';
  const overriding = fields.some(({ managed }) => managed) ? 'overriding system value' : '';
  const textOf = (source: string) => `insert into ${model.table} as t ${columns} ${overriding}
      select ${values.join(', ')} from ${source} ${returningSql(model, 'insert')}`;
  const text = textOf(recordSql(fields, flagged));
  const single = prepared(textOf(parametersSql(fields, flagged)), { quick: true });
  return { statement: prepared(text), quick: prepared(text, { quick: true }), single, fields, flagged };
}

/** Each row holds its key and its own changes. The text ends in a condition; `records` is its first parameter. */
export function updateSql(model: Model, rows: readonly Values[]): { text: string; records: string | Buffer } {
  const { key } = model;
  const isIn = (field: Field) => (values: Values) => values[field.name] !== undefined;
  const fields = [...model.fields.values()].filter((field) => !key.includes(field) && rows.some(isIn(field)));
  const flagged = fields.filter((field) => !rows.every(isIn(field)));
  const assignments = fields.map((field) =>
    flagged.includes(field)
      ? `${field.column} = case when ${flagSql(field)} then t.${field.column} else ${valueSql(field)} end`
      : `${field.column} = ${valueSql(field)}`,
  );
  const sameKey = equalSql(
    columnsOf(key),
    key.map(({ type, alias }) => castSql(type, `v.${alias}`)),
  );
  const sent = [...key, ...fields];
  return {
    text: `update ${model.table} t set ${setSql(model, assignments)} from ${recordSql(sent, flagged)} where ${sameKey}`,
    records: recordsOf(rows, sent, flagged),
  };
}

/** The trigger of a `tenantEntity` counts the version up too, to the same value. A plain MikroORM entity has none. */
export function setSql({ version, fields, key }: Model, assignments: readonly string[]): string {
  const all = version ? [...assignments, `${version.column} = t.${version.column} + 1`] : assignments;
  if (all.length > 0) return all.join(', ');
  const { column } = [...fields.values()].find(({ managed }) => !managed) ?? key[0]!;
  return `${column} = t.${column}`;
}
