import { isDeepStrictEqual } from 'node:util';
import type { EntityMetadata, EntityName } from '@mikro-orm/core';
import { suggest, type Logger } from 'leasehold/core';
import { quoteIdentifier, type Database } from 'leasehold/datasource';
import type { EntityDescription, RowHistories } from 'leasehold/tenancy';
import type { Lives } from '#tenancy-internal';
import { crudError } from '../errors.ts';
import { checkOptions } from './check-options.ts';
import { fieldsOf, type Field } from './field.ts';
import type { Hooks, ModelOptions, NamedQuery } from './model-options.ts';
import { camelCase } from './names.ts';
import type { Table } from './read-tables.ts';

export interface ModelContext {
  db: Database;
  logger: Logger;
  lives: Lives;
  histories: RowHistories;
  /** Whether any entity of the tenancy has row rules. */
  hasRules: boolean;
  lackedRoles: () => string;
  modelOf(entity: EntityName): Model;
  /** Reads the catalog for every model that has not been inspected, and for `also`, as the tenant in scope. */
  inspect(also?: Model): Promise<void>;
}

/** What is true of an entity in every group: its table, fields, relations, hooks and named queries. */
export class Model {
  readonly name: string;
  readonly description: string | undefined;
  readonly db: Database;
  /** Quoted. */
  readonly table: string;
  readonly metadata: EntityMetadata;
  /** Reference data, which tenants cannot change. */
  readonly global: boolean;
  readonly hasRules: boolean;
  /** The roles from which the rules hide no row. */
  readonly readersOfAll: readonly string[];
  readonly readableSql: EntityDescription['readableSql'];
  readonly reading: EntityDescription['reading'];
  readonly history: EntityDescription['history'];
  readonly fields: ReadonlyMap<string, Field>;
  /** The primary key. */
  readonly key: readonly Field[];
  readonly version: Field | undefined;
  readonly deletedAt: Field | undefined;
  readonly uniqueKeys: readonly (readonly Field[])[];
  /** The fields of the entity's `search`, the weightiest first. */
  readonly searched: readonly Field[];
  readonly hooks: Hooks;
  readonly queries: ReadonlyMap<string, NamedQuery>;
  readonly filters: EntityDescription['defaultFilters'];
  readonly context: ModelContext;
  /** What the catalog says of the table. Operations wait for it. */
  stored: Table | undefined;
  /** False again when a migration seems to have changed the table. */
  inspected = false;
  readonly #hasZonelessColumn = this.derive(() =>
    [...this.fields.values()].some(({ type }) => type.sqlType === 'timestamp'),
  );
  readonly #usesLookups = this.derive(
    () => this.searched.length > 0 || [...this.fields.values()].some(({ stored }) => stored?.blockedOperators.length),
  );
  readonly #allSelected = this.derive(() => [...this.fields.values()].map(({ selected }) => selected).join(', '));

  constructor(context: ModelContext, description: EntityDescription, options: ModelOptions) {
    const { table, metadata, tenantColumn, uniqueKeys } = description;
    this.context = context;
    this.filters = description.defaultFilters;
    this.name = camelCase(metadata.className);
    this.description = options.description ?? metadata.comment;
    this.db = context.db;
    this.table = quoteIdentifier(table);
    this.metadata = metadata;
    this.global = tenantColumn === undefined;
    this.hasRules = description.readableSql !== undefined;
    this.readersOfAll = description.readersOfAll ?? ['*'];
    this.readableSql = description.readableSql;
    this.reading = description.reading;
    this.history = description.history;
    this.hooks = options.hooks ?? {};
    this.queries = new Map(Object.entries(options.queries ?? {}));

    const fields = fieldsOf(metadata, options.fields);
    this.fields = new Map(fields.map((field) => [field.name, field]));
    checkOptions(this, options);
    this.key = this.fieldsAt(metadata.getPrimaryProps().flatMap(({ fieldNames }) => fieldNames)) ?? [];
    if (this.key.length === 0) throw this.invalid('needs a primary key. Mark its properties with primary().');
    this.version = fields.find(({ property }) => property.version && property.name === 'version');
    this.deletedAt = options.softDelete ? this.#softDeleteField() : undefined;
    this.searched = this.fieldsAt(description.searchColumns) ?? [];
    this.uniqueKeys = uniqueKeys.map(({ columns }) => this.fieldsAt(columns) ?? []).filter((key) => key.length > 0);
  }

  /** The select list of a whole row. */
  get allSelected(): string {
    return this.#allSelected();
  }

  /** Its statements are made to fail when a migration gives such a column a zone. */
  get hasZonelessColumn(): boolean {
    return this.#hasZonelessColumn();
  }

  /** It has an index that only `leasehold.locate_rows` can use. */
  get usesLookups(): boolean {
    return this.#usesLookups();
  }

  /** Ends a read that is sent in the present scope, so that PostgreSQL plans it without the rules of other roles. */
  forCaller(text: string): string {
    return this.hasRules ? text + this.context.lackedRoles() : text;
  }

  /** Remembers what is worked out from the fields, until an inspection changes them. */
  derive<T>(compute: () => T): () => T {
    let known: { table: Table | undefined; value: T } | undefined;
    return () => {
      if (!known || known.table !== this.stored) known = { table: this.stored, value: compute() };
      return known.value;
    };
  }

  useCatalog(table: Table): void {
    this.inspected = true;
    if (isDeepStrictEqual(table, this.stored)) return;
    for (const field of this.fields.values()) field.useCatalog(table);
    this.stored = table;
  }

  /** The fields of these columns, if each has one. */
  fieldsAt(columns: readonly string[]): Field[] | undefined {
    const fields = [...this.fields.values()];
    const found = columns.map((column) => fields.find(({ columnName }) => columnName === column));
    return found.every((field) => field !== undefined) ? found : undefined;
  }

  /** For names in declarations. Names in requests are looked up in a view, which knows what is hidden. */
  field(name: string): Field {
    const field = this.fields.get(name);
    if (field) return field;
    throw this.invalid(`has no field "${name}".${suggest(name, this.fields.keys())}`);
  }

  invalid(fault: string): Error {
    return crudError('model-invalid', `${this.metadata.className} ${fault}`);
  }

  #softDeleteField(): Field {
    const field = this.fields.get('deletedAt');
    if (
      field?.nullable &&
      (field.type.kind === 'instant' || (field.type.kind === 'other' && field.property.type === 'Date'))
    )
      return field;
    throw this.invalid('deletes softly, so it needs the property deletedAt: p.datetime().nullable().');
  }
}
