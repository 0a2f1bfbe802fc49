import { isPlainObject } from '#core-internal';
import { BY_KEY } from '#tenancy-internal';
import { crudError } from '../errors.ts';
import type { Access, View } from '../exposure/view.ts';
import type { Values } from '../model/row-types.ts';
import { visibleSql } from '../query/filter-sql.ts';
import { readDeleted, readParameters, SELECTION_PARAMETERS } from '../query/parameters.ts';
import { amongKeysSql, type Key } from '../query/row-keys.ts';
import { shapeOf } from '../query/shape.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { valueFault } from '../values/field-type.ts';
import { presentRows } from './present-rows.ts';

export async function getRow(access: Access, id: unknown, selection: unknown): Promise<Values> {
  const { view } = access;
  const { model } = view;
  const given = readParameters(selection, SELECTION_PARAMETERS);
  const shape = shapeOf(view, given);
  const sql = new SqlBuilder(access.caller);
  const where = allOf(
    amongKeysSql(sql, model.key, [readId(view, id)]),
    visibleSql(sql, view, 't', readDeleted(view, given.deleted)),
  );
  const text = `select ${shape.selected} from ${model.table} t where ${where}${model.hasRules ? ` ${BY_KEY}` : ''}`;
  // A row scope may be any filter, and so may take any time.
  const { rows } = await model.db.query(
    statementOf(model.forCaller(text), { quick: !view.scope && model.filters.length === 0 }),
    sql.values,
  );
  if (rows.length === 0) throw notFound(view);
  return (await presentRows(access, shape, rows))[0]!;
}

/**
 * Reads the id of a row: the key's value, or an object with the key's fields. No row has a malformed id, so that is
 * answered like any other that is missing.
 */
export function readId(view: View, given: unknown, row?: number): Key {
  const { key } = view.model;
  return key.map(({ name, type }) => {
    const part = isPlainObject(given) ? given[name] : key.length === 1 ? given : undefined;
    const value = typeof part === 'string' && type.fromText ? type.fromText(part) : part;
    if (valueFault(type, value)) throw notFound(view, row);
    return type.kind === 'uuid' ? (value as string).toLowerCase() : value;
  });
}

export function notFound(view: View, row?: number): Error {
  if (row === undefined) return crudError('row-not-found', `There is no such ${view.name}.`);
  return crudError('row-not-found', `Row ${row}: there is no such ${view.name}.`, { details: { row } });
}
