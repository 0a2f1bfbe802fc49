/**
 * Serves entities as a REST API, with validation, filters, paging and an OpenAPI document. Each registration is a
 * group: some roles, and the fields, rows and verbs that they get. A repository has the same operations.
 *
 * @example
 * ```ts
 * import { createRepository, crud, expose } from 'leasehold/crud';
 *
 * await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Item] });
 * const skusOnly = expose(Item, { read: ['sku'] });
 * await app.register(crud, { tenancy, prefix: '/client', roles: ['client'], models: [skusOnly] });
 *
 * const items = createRepository(tenancy, Item);
 * app.get('/scarce', () => items.find({ filter: { stock: { lt: 3 } }, sort: 'sku' }));
 * ```
 *
 * @module
 */

export type { Aggregate, AggregateQuery } from './aggregate/aggregate-types.ts';
export type { CsvExportOptions, CsvImportOptions, CsvImportResult } from './csv/csv-options.ts';
export { expose, type ExposeOptions, type Exposure, type RowScope, type Verb } from './exposure/expose.ts';
export type { HistoryEntry, HistoryQuery } from './history/history-types.ts';
export { crudStorage } from './idempotency/crud-storage.ts';
export { idempotency, type IdempotencyOptions } from './idempotency/idempotency-plugin.ts';
export { purgeIdempotencyKeys } from './idempotency/purge-idempotency-keys.ts';
export type { ChangesOptions } from './live/changes-options.ts';
export { defineModel } from './model/define-model.ts';
export type { FieldRules, HookContext, Hooks, ModelOptions, NamedQuery } from './model/model-options.ts';
export type { Caller, Input, Row } from './model/row-types.ts';
export type { Filter, Page, Query } from './query/query-types.ts';
export { createRegistry, type RegisteredModel, type Registry } from './repository/create-registry.ts';
export { createRepository } from './repository/create-repository.ts';
export type { RelationChange, Repository } from './repository/repository.ts';
export { crud, type CrudOptions } from './routes/crud-plugin.ts';
