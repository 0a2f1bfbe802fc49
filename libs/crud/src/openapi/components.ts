import type { View, ViewRelation } from '../exposure/view.ts';
import { pascalCase } from '../model/names.ts';
import type { JsonSchema } from '../values/field-type.ts';
import { aggregateQuerySchema, aggregatesSchema } from './aggregate-schemas.ts';
import { historySchema } from './history-schema.ts';
import { modelExtension, type Group } from './model-extension.ts';
import { filterSchema, queryProperties, searchProperties } from './query-schemas.ts';
import { withRelated } from './related-schemas.ts';
import {
  changesSchema,
  closedObject,
  newRowSchema,
  readableProperties,
  rowSchema,
  writableProperties,
} from './row-schemas.ts';

/** References to one view's named schemas. Each is added to the document when it is first asked for. */
export class Components {
  readonly view: View;
  readonly #group: Group;
  readonly #schemas: Record<string, JsonSchema>;

  constructor(schemas: Record<string, JsonSchema>, group: Group, view: View) {
    this.#schemas = schemas;
    this.#group = group;
    this.view = view;
  }

  of(view: View): Components {
    return new Components(this.#schemas, this.#group, view);
  }

  /** A whole row, as a write answers with it. */
  get row(): JsonSchema {
    return this.#reference('', () => ({ ...rowSchema(this.view), ...this.#described }));
  }

  /** A row that was read: whole unless `fields` narrowed it, and with the relations in `include`. It carries the extension. */
  get selection(): JsonSchema {
    return this.#reference('Selection', () => {
      const relations = [...this.view.relations.values()].map(({ name, relation, target }) => {
        const far = this.of(target).selection;
        return [name, relation.many ? { type: 'array', items: far } : { anyOf: [far, { type: 'null' }] }] as const;
      });
      const properties = { ...readableProperties(this.view), ...Object.fromEntries(relations) };
      const extension = { 'x-leasehold-model': modelExtension(this.#group, this.view) };
      return {
        // Few reads are narrowed, and a generated client should not make every other one check each field.
        ...closedObject(properties, [...this.view.readable.keys()]),
        ...this.#described,
        ...extension,
      };
    });
  }

  get rows(): JsonSchema {
    return this.#reference('Rows', () => closedObject({ items: { type: 'array', items: this.row } }, ['items']));
  }

  get page(): JsonSchema {
    return this.#reference('Page', () =>
      closedObject(
        {
          items: { type: 'array', items: this.selection },
          nextCursor: { type: ['string', 'null'], description: 'Null on the last page.' },
          total: { type: 'integer', description: 'Only where page was asked for.' },
        },
        ['items', 'nextCursor'],
      ),
    );
  }

  get records(): JsonSchema {
    const count = { type: 'integer' };
    return this.#reference('Records', () => {
      const properties = {
        records: { type: 'array', items: this.selection },
        total: count,
        current: count,
        size: count,
      };
      return closedObject(properties, Object.keys(properties));
    });
  }

  get create(): JsonSchema {
    return this.#reference('Create', () => this.#written(newRowSchema(this.view), { isNew: true }));
  }

  get values(): JsonSchema {
    return this.#reference('Values', () => this.#written(closedObject(writableProperties(this.view))));
  }

  get update(): JsonSchema {
    return this.#reference('Update', () => this.#written(changesSchema(this.view)));
  }

  get updateWithId(): JsonSchema {
    return this.#reference('UpdateWithId', () => this.#written(changesSchema(this.view, { withId: true })));
  }

  get filter(): JsonSchema {
    return this.#reference('Filter', () => filterSchema(this));
  }

  get query(): JsonSchema {
    return this.#reference('Query', () => closedObject(queryProperties(this)));
  }

  get aggregateQuery(): JsonSchema {
    return this.#reference('AggregateQuery', () => aggregateQuerySchema(this.view, searchProperties(this)));
  }

  get aggregates(): JsonSchema {
    return this.#reference('Aggregates', () => aggregatesSchema(this.view, (view) => this.of(view).row));
  }

  get history(): JsonSchema {
    return this.#reference('History', () => historySchema(this.view));
  }

  get #described(): JsonSchema {
    const { description } = this.view.model;
    return description ? { description } : {};
  }

  #written(schema: JsonSchema, options?: { isNew: boolean }): JsonSchema {
    return withRelated(schema, this.view, (link) => this.#nested(link), options);
  }

  /** A row that is created through a relation. A child has no key to its parent. */
  #nested({ name, relation, target }: ViewRelation): JsonSchema {
    const far = this.of(target);
    if (relation.pivot) return far.create;
    const make = () => far.#written(newRowSchema(target, relation.targetFields), { isNew: true });
    return this.#reference(`Create.${pascalCase(name)}`, make);
  }

  #reference(part: string, make: () => JsonSchema): JsonSchema {
    // The dot keeps the page of Item apart from a model that is named ItemPage.
    const name = `${pascalCase(this.#group.name)}${pascalCase(this.view.name)}${part && `.${part}`}`;
    if (!Object.hasOwn(this.#schemas, name)) {
      // Its place is taken first, because schemas refer to themselves.
      this.#schemas[name] = {};
      this.#schemas[name] = make();
    }
    return { $ref: `#/components/schemas/${name}` };
  }
}
