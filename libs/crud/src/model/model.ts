import type { EntityMetadata, EntityName } from '@mikro-orm/core';
import { suggest } from 'leasehold/core';
import { quoteIdentifier, type Database } from 'leasehold/datasource';
import type { EntityDescription } from 'leasehold/tenancy';
import { crudError } from '../errors.ts';
import { checkOptions } from './check-options.ts';
import { createField, fieldNameOf, hasColumn, type Field } from './field.ts';
import type { Hooks, ModelOptions, NamedQuery } from './model-options.ts';
import { camelCase } from './names.ts';
import { relationsOf, type Relation } from './relation.ts';

export interface ModelContext {
  db: Database;
  modelOf(entity: EntityName): Model;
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
  readonly fields: ReadonlyMap<string, Field>;
  readonly id: Field;
  readonly version: Field | undefined;
  readonly deletedAt: Field | undefined;
  readonly uniqueKeys: readonly (readonly Field[])[];
  readonly hooks: Hooks;
  readonly queries: ReadonlyMap<string, NamedQuery>;
  /** The select list of a whole row. */
  readonly allSelected: string;
  readonly #context: ModelContext;
  #relations: readonly Relation[] | undefined;

  constructor(context: ModelContext, description: EntityDescription, options: ModelOptions) {
    const { table, metadata, tenantColumn, uniqueKeys } = description;
    this.#context = context;
    this.name = camelCase(metadata.className);
    this.description = options.description ?? metadata.comment;
    this.db = context.db;
    this.table = quoteIdentifier(table);
    this.metadata = metadata;
    this.global = tenantColumn === undefined;
    this.hooks = options.hooks ?? {};
    this.queries = new Map(Object.entries(options.queries ?? {}));

    const properties = Object.values(metadata.properties).filter(hasColumn);
    const fields = properties.map((property) => createField(property, options.fields?.[fieldNameOf(property)]));
    this.fields = new Map(fields.map((field) => [field.name, field]));
    checkOptions(this, options);
    if (metadata.primaryKeys.join() !== 'id') throw this.invalid('needs a primary key named id.');
    this.id = this.field('id');
    this.version = fields.find(({ property }) => property.version && property.name === 'version');
    this.deletedAt = options.softDelete ? this.#softDeleteField() : undefined;
    this.allSelected = fields.map(({ selected }) => selected).join(', ');

    this.uniqueKeys = uniqueKeys
      .map((key) => key.properties.map((name) => fields.find(({ property }) => property.name === name)))
      .filter((key): key is Field[] => key.length > 0 && !key.includes(undefined));
  }

  /** Worked out on first use, because models refer to each other in circles. */
  get relations(): readonly Relation[] {
    return (this.#relations ??= relationsOf(this, this.#context));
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
    if (field?.nullable && field.type.kind === 'instant') return field;
    throw this.invalid('deletes softly, so it needs the property deletedAt: p.datetime().nullable().');
  }
}
