import { Readable } from 'node:stream';
import { currentScope, withTenant, type Tenancy } from 'leasehold/tenancy';
import { switchCaller } from '#tenancy-internal';
import { aggregateRows } from '../aggregate/aggregate-rows.ts';
import { exportRows } from '../csv/export/export-rows.ts';
import { decodeFile } from '../csv/import/decode-file.ts';
import { importRows } from '../csv/import/import-rows.ts';
import { crudError } from '../errors.ts';
import { viewsOf, wholeViewOf } from '../exposure/create-views.ts';
import { Exposure, HISTORY_VERBS, type Verb } from '../exposure/expose.ts';
import { shownRow, type Access, type StoredRow, type View } from '../exposure/view.ts';
import { eraseHistory } from '../history/erase-history.ts';
import { readHistory } from '../history/read-history.ts';
import { modelsOf } from '../model/define-model.ts';
import type { Entity, ManyName, Row } from '../model/row-types.ts';
import { warnOfIgnoredOptions } from '../model/ignored-options.ts';
import { countRows, findRows } from '../read/find-rows.ts';
import { getRow } from '../read/get-row.ts';
import { runNamedQuery } from '../read/run-named-query.ts';
import { createRow, createRows } from '../write/create-rows.ts';
import { deleteMatching, deleteRow, deleteRows } from '../write/delete-rows.ts';
import { restoreRow } from '../write/restore-row.ts';
import { updateMatching, updateRow, updateRows } from '../write/update-rows.ts';
import { upsertRow } from '../write/upsert-row.ts';
import type { Repository } from './repository.ts';
import { runOperation } from './run-operation.ts';

/** The operations of an entity, for trusted code: with every field, relation and verb, and no row scope. */
export function createRepository<E extends Entity>(tenancy: Tenancy, entity: E): Repository<Row<E>, ManyName<E>>;
/** The operations of an exposure, which keep to its verbs, fields and row scope. For its relations, use a registry. */
export function createRepository(tenancy: Tenancy, exposure: Exposure): Repository;
export function createRepository(tenancy: Tenancy, source: Entity | Exposure): Repository {
  const view =
    source instanceof Exposure ? viewsOf(tenancy, [source])[0]! : wholeViewOf(modelsOf(tenancy).modelOf(source));
  warnOfIgnoredOptions(view.model);
  return repositoryOf({ view, caller: undefined });
}

export function repositoryOf(access: Access): Repository {
  const { view } = access;
  const { db, hasRules } = view.model.context;
  const caller = hasRules ? access.caller : undefined;
  const shown = (stored: StoredRow) => shownRow(view, stored);
  const to = async <T>(verb: Verb, operation: () => Promise<T>): Promise<T> => {
    if (!view.verbs.has(verb)) throw verbRefused(view, verb);
    const run = () => runOperation(view.model, operation);
    return caller ? switchCaller(db, caller, run) : run();
  };
  return {
    as: (caller) => repositoryOf({ view, caller }),
    get: (id, selection) => to('read', () => getRow(access, id, selection)),
    find: (query) => to('read', () => findRows(access, query)),
    findOne: (query) => to('read', async () => (await findRows(access, { ...query, limit: 1 })).items[0]),
    count: (filter) => to('read', () => countRows(access, filter)),
    aggregate: (query) => to('read', () => aggregateRows(access, query)),
    query: (name, parameters) => to('read', () => runNamedQuery(access, name, parameters)),
    exportCsv(query) {
      if (!view.verbs.has('read')) throw verbRefused(view, 'read');
      const scope = currentScope();
      const start = () => exportRows(access, { ...query });
      const pieces = caller && scope ? withTenant(scope.tenant, start, { caller, actor: scope.actor }) : start();
      return Readable.from(pieces, { objectMode: false });
    },
    importCsv: (file, { charset, ...options } = {}) =>
      to('createMany', () => importRows(access, decodeFile(file, charset), options)),
    create: (values) => to('create', async () => shown(await createRow(access, values))),
    createMany: (rows) => to('createMany', async () => (await createRows(access, rows)).map(shown)),
    update: (id, changes, options) =>
      to('update', async () => shown(await updateRow(access, id, changes, { version: options?.version }))),
    updateMany: (rows) => to('updateMany', async () => (await updateRows(access, rows)).map(shown)),
    updateWhere: (filter, changes, options) =>
      to('updateMany', () => updateMatching(access, filter, changes, options?.max)),
    upsert: (values, options) =>
      to('upsert', async () => {
        const { row, created } = await upsertRow(access, options?.key, values);
        return { row: shown(row), created };
      }),
    delete: (id, options) => to('delete', () => deleteRow(access, id, { version: options?.version })),
    deleteMany: (ids) => to('deleteMany', () => deleteRows(access, ids)),
    deleteWhere: (filter, options) => to('deleteMany', () => deleteMatching(access, filter, options?.max)),
    restore: (id, options) =>
      to('restore', async () => shown(await restoreRow(access, id, { version: options?.version }))),
    history: (id, query) => to('history', () => readHistory(access, id, query)),
    eraseHistory: (id) => to('eraseHistory', () => eraseHistory(access, id)),
  };
}

function verbRefused({ name, model }: View, verb: Verb): Error {
  if (model.global) return crudError('verb-refused', `${name} is reference data, which tenants cannot change.`);
  if (HISTORY_VERBS.includes(verb) && !model.history)
    return crudError('verb-refused', `${name} keeps no history. Declare its entity with history: true.`);
  const isPermanent = verb === 'restore' && !model.deletedAt;
  const reason = isPermanent ? 'Its model does not have softDelete' : 'Its exposure does not list it';
  return crudError('verb-refused', `${name} does not have the verb ${verb}. ${reason}.`);
}
