export type Row = Record<string, unknown>;

/** One field of `x-leasehold-model`, with what the row's JSON Schema adds to it. */
export interface ModelField {
  name: string;
  label: string;
  type: string;
  nullable: boolean;
  readable: boolean;
  writable: boolean;
  required: boolean;
  sortable: boolean;
  operators: string[];
  references?: { model: string; relation: string };
  description?: string;
  choices?: string[];
  maxLength?: number;
}

interface ModelExtension {
  group: string;
  roles: string[];
  name: string;
  label: string;
  /** The name of its entity. Earlier releases leave it out. */
  entity?: string;
  path: string;
  verbs: string[];
  softDelete: boolean;
  titleField: string;
  /** The fields of the primary key. Earlier releases leave it out, and have only `id`. */
  key?: string[];
  /** Which of the tenant's rows the group gets. Earlier releases leave it out. */
  rows?: 'all' | 'own' | 'some';
  uniqueKeys?: string[][];
  fields: ModelField[];
  /** The fields that `search` looks in. Earlier releases leave it out. */
  search?: string[];
}

export interface Model extends ModelExtension {
  service: string;
  description?: string;
  /** The collection, through the gateway. */
  url: string;
}

interface RowSchema {
  description?: string;
  properties?: Partial<Record<string, { description?: string; maxLength?: number; enum?: (string | null)[] }>>;
  'x-leasehold-model'?: ModelExtension;
}

export interface OpenApiDocument {
  components?: { schemas?: Record<string, RowSchema> };
}

export function modelsIn(service: string, document: OpenApiDocument): Model[] {
  const schemas = Object.values(document.components?.schemas ?? {});
  const models = schemas.flatMap(({ 'x-leasehold-model': model, description, properties = {} }) => {
    if (!model?.verbs.includes('read')) return [];
    const fields = model.fields.map((field) => ({
      ...field,
      description: properties[field.name]?.description,
      maxLength: properties[field.name]?.maxLength,
      choices:
        field.type === 'boolean' ? ['true', 'false'] : properties[field.name]?.enum?.filter((one) => one !== null),
    }));
    return { ...model, fields, service, description, url: `/${service}${model.path}` };
  });
  return models.sort((a, b) => a.group.localeCompare(b.group) || a.label.localeCompare(b.label));
}

/** The model that a field points at, if its group serves it. */
export function targetOf({ references }: ModelField, from: Model, models: Model[]): Model | undefined {
  return models.find(
    ({ service, group, name }) => service === from.service && group === from.group && name === references?.model,
  );
}

export const keyOf = ({ key = ['id'] }: Model) => key;

/** What follows the model's URL to name a row. */
export const pathOf = (model: Model, row: Row) =>
  keyOf(model)
    .map((name) => encodeURIComponent(String(row[name])))
    .join('/');

const BOOKKEEPING = ['id', 'version', 'createdAt', 'createdBy', 'updatedAt', 'updatedBy', 'deletedAt'];

export const isBookkeeping = ({ name }: ModelField) => BOOKKEEPING.includes(name);
