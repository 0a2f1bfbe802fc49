import { prepared, quoteIdentifier, type Statement } from 'leasehold/datasource';
import type { Field } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import type { Values } from '../model/row-types.ts';
import { castSql } from '../values/field-type.ts';

// Rows travel as one JSON parameter. So a statement has the same text for 1 row and for 10,000, and PostgreSQL's
// limit of 65,535 parameters plays no part. JSON has no "left out" that PostgreSQL can tell from null, so where the
// difference matters, the record gets a flag.

const flagOf = (field: Field) => `?${field.name}`;
const flagSql = (field: Field) => `v.${quoteIdentifier(flagOf(field))}`;
const valueSql = (field: Field) => castSql(field.type, `v.${field.alias}`);

function recordSql(fields: readonly Field[], flagged: readonly Field[]): string {
  const flags = flagged.map((field) => `${quoteIdentifier(flagOf(field))} boolean`);
  return `v(${[...fields.map(({ alias, type }) => `${alias} ${type.sqlType}`), ...flags].join(', ')})`;
}

function recordsOf(rows: readonly Values[], flagged: readonly Field[]): string {
  if (flagged.length === 0) return JSON.stringify(rows);
  const withFlags = rows.map((values) => {
    const record = { ...values };
    for (const field of flagged) if (values[field.name] === undefined) record[flagOf(field)] = true;
    return record;
  });
  return JSON.stringify(withFlags);
}

interface InsertSql {
  statement: Statement;
  /** The same, for one small row. */
  quick: Statement;
  /** Its one parameter. */
  records(rows: readonly Values[]): string;
}

const inserts = new WeakMap<Model, InsertSql>();

export function insertSql(model: Model): InsertSql {
  let insert = inserts.get(model);
  if (insert) return insert;
  const fields = [...model.fields.values()].filter(({ managed }) => !managed);
  const flagged = fields.filter(({ nullable, defaultSql }) => nullable && defaultSql !== undefined);
  const values = fields.map((field) => {
    const { defaultSql, nullable } = field;
    if (defaultSql === undefined) return valueSql(field);
    if (!nullable) return `coalesce(${valueSql(field)}, ${defaultSql})`;
    return `case when ${flagSql(field)} then ${defaultSql} else ${valueSql(field)} end`;
  });
  const text = `insert into ${model.table} as t (${fields.map(({ column }) => column).join(', ')})
      select ${values.join(', ')} from json_to_recordset($1::json) ${recordSql(fields, flagged)}
      returning ${model.allSelected}`;
  insert = {
    statement: prepared(text),
    quick: prepared(text, { quick: true }),
    records: (rows) => recordsOf(rows, flagged),
  };
  inserts.set(model, insert);
  return insert;
}

/** Each row holds an `id` and its own changes. The text ends before `where`; `records` is its first parameter. */
export function updateSql(model: Model, rows: readonly Values[]): { text: string; records: string } {
  const isIn = (field: Field) => (values: Values) => values[field.name] !== undefined;
  const fields = [...model.fields.values()].filter((field) => field !== model.id && rows.some(isIn(field)));
  const flagged = fields.filter((field) => !rows.every(isIn(field)));
  const assignments = fields.map((field) =>
    flagged.includes(field)
      ? `${field.column} = case when ${flagSql(field)} then t.${field.column} else ${valueSql(field)} end`
      : `${field.column} = ${valueSql(field)}`,
  );
  return {
    text: `update ${model.table} t set ${setSql(model, assignments)}
      from json_to_recordset($1::json) ${recordSql([model.id, ...fields], flagged)}`,
    records: recordsOf(rows, flagged),
  };
}

/** The trigger of a `tenantEntity` counts the version up too, to the same value. A plain MikroORM entity has none. */
export function setSql({ version, id }: Model, assignments: readonly string[]): string {
  const all = version ? [...assignments, `${version.column} = t.${version.column} + 1`] : assignments;
  return all.join(', ') || `${id.column} = t.${id.column}`;
}
