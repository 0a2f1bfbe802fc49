import type { Tenancy } from 'leasehold/tenancy';
import { crudError } from '../errors.ts';
import { createViews, wholeViewOf } from '../exposure/create-views.ts';
import { Exposure, type Verb } from '../exposure/expose.ts';
import { project, type Access, type StoredRow, type View } from '../exposure/view.ts';
import { modelsOf } from '../model/define-model.ts';
import type { Entity, Row } from '../model/row-types.ts';
import { countRows, findRows } from '../read/find-rows.ts';
import { getRow } from '../read/get-row.ts';
import { runNamedQuery } from '../read/run-named-query.ts';
import { createRow, createRows } from '../write/create-rows.ts';
import { deleteMatching, deleteRow, deleteRows } from '../write/delete-rows.ts';
import { restoreRow } from '../write/restore-row.ts';
import { updateMatching, updateRow, updateRows } from '../write/update-rows.ts';
import { upsertRow } from '../write/upsert-row.ts';
import type { Repository } from './repository.ts';

/** The repository of an entity sees every field. That of an exposure keeps to its verbs, fields and row scope. */
export function createRepository<E extends Entity>(tenancy: Tenancy, entity: E): Repository<Row<E>>;
export function createRepository(tenancy: Tenancy, exposure: Exposure): Repository;
export function createRepository(tenancy: Tenancy, source: Entity | Exposure): Repository {
  const models = modelsOf(tenancy);
  const view =
    source instanceof Exposure
      ? createViews([{ model: models.modelOf(source.entity), options: source.options }])[0]!
      : wholeViewOf(models.modelOf(source));
  return repositoryOf({ view, caller: undefined });
}

export function repositoryOf(access: Access): Repository {
  const { view } = access;
  const shown = (stored: StoredRow) => project(view.all.fields, stored);
  const to = (verb: Verb): Access => {
    if (view.verbs.has(verb)) return access;
    throw verbRefused(view, verb);
  };
  return {
    as: (caller) => repositoryOf({ view, caller }),
    get: async (id, selection) => getRow(to('read'), id, selection),
    find: async (query) => findRows(to('read'), query),
    findOne: async (query) => (await findRows(to('read'), { ...query, limit: 1 })).items[0],
    count: async (filter) => countRows(to('read'), filter),
    query: async (name, parameters) => runNamedQuery(to('read'), name, parameters),
    create: async (values) => shown(await createRow(to('create'), values)),
    createMany: async (rows) => (await createRows(to('createMany'), rows)).map(shown),
    update: async (id, changes, options) =>
      shown(await updateRow(to('update'), id, changes, { version: options?.version })),
    updateMany: async (rows) => (await updateRows(to('updateMany'), rows)).map(shown),
    updateWhere: async (filter, changes, options) => updateMatching(to('updateMany'), filter, changes, options?.max),
    async upsert(values, options) {
      const { row, created } = await upsertRow(to('upsert'), options?.key, values);
      return { row: shown(row), created };
    },
    delete: async (id, options) => deleteRow(to('delete'), id, { version: options?.version }),
    deleteMany: async (ids) => deleteRows(to('deleteMany'), ids),
    deleteWhere: async (filter, options) => deleteMatching(to('deleteMany'), filter, options?.max),
    restore: async (id, options) => shown(await restoreRow(to('restore'), id, { version: options?.version })),
  };
}

function verbRefused({ name, model }: View, verb: Verb): Error {
  if (model.global) return crudError('verb-refused', `${name} is reference data, which tenants cannot change.`);
  const isPermanent = verb === 'restore' && !model.deletedAt;
  const reason = isPermanent ? 'Its model does not have softDelete' : 'Its exposure does not list it';
  return crudError('verb-refused', `${name} does not have the verb ${verb}. ${reason}.`);
}
