import type { Tenancy } from 'leasehold/tenancy';
import { createViews, wholeViewOf } from '../exposure/create-views.ts';
import { Exposure } from '../exposure/expose.ts';
import { project, type Access, type StoredRow } from '../exposure/view.ts';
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

/** The repository of an entity sees every field. That of an exposure keeps to its fields, names and row scope. */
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
  return {
    as: (caller) => repositoryOf({ view, caller }),
    get: (id, selection) => getRow(access, id, selection),
    find: (query) => findRows(access, query),
    findOne: async (query) => (await findRows(access, { ...query, limit: 1 })).items[0],
    count: (filter) => countRows(access, filter),
    query: (name, parameters) => runNamedQuery(access, name, parameters),
    create: async (values) => shown(await createRow(access, values)),
    createMany: async (rows) => (await createRows(access, rows)).map(shown),
    update: async (id, changes, options) => shown(await updateRow(access, id, changes, { version: options?.version })),
    updateMany: async (rows) => (await updateRows(access, rows)).map(shown),
    updateWhere: (filter, changes, options) => updateMatching(access, filter, changes, options?.max),
    async upsert(values, options) {
      const { row, created } = await upsertRow(access, options?.key, values);
      return { row: shown(row), created };
    },
    delete: (id, options) => deleteRow(access, id, { version: options?.version }),
    deleteMany: (ids) => deleteRows(access, ids),
    deleteWhere: (filter, options) => deleteMatching(access, filter, options?.max),
    restore: async (id, options) => shown(await restoreRow(access, id, { version: options?.version })),
  };
}
