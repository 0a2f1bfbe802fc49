import { upsertKeysOf, type View } from '../exposure/view.ts';
import { kebabCase, label } from '../model/names.ts';
import { operatorsOf } from '../query/operators.ts';
import { searchableOf } from '../query/search.ts';

export interface Group {
  name: string;
  prefix: string;
  roles: readonly string[];
}

/** `x-leasehold-model`: what a program needs, beyond the schemas, to build a table and a form for a model. */
export function modelExtension(group: Group, view: View): object {
  const { model, readable, writable, filterable, sortable } = view;
  const links = [...view.relations.values()];
  const fields = [...new Map([...readable, ...writable]).values()].map(({ name, field }) => ({
    name,
    label: field.rules.title ?? label(name),
    type: field.type.kind,
    ...(field.type.element && { elementType: field.type.element.kind }),
    nullable: field.nullable,
    readable: readable.has(name),
    writable: writable.has(name) && [...view.verbs].some((verb) => /^(create|update|upsert)/.test(verb)),
    required: writable.has(name) && field.required,
    sortable: sortable.has(name),
    operators: filterable.has(name) ? operatorsOf(field) : [],
    ...referenceOf(
      links.find(({ relation }) => relation.owning && relation.fields.length === 1 && relation.fields[0] === field),
    ),
  }));
  const key = model.key.map(({ name }) => name);
  const texts = fields.filter((field) => field.type === 'text' && field.readable && !field.nullable);
  return {
    group: group.name,
    roles: group.roles,
    name: view.name,
    label: label(view.name),
    entity: model.metadata.className,
    path: `${group.prefix}/${view.path}`,
    verbs: [...view.verbs],
    softDelete: model.deletedAt !== undefined,
    rows: rowsOf(group, view),
    titleField: (texts.find(({ name }) => name === 'name' || name === 'title') ?? texts[0])?.name ?? key[0],
    key,
    uniqueKeys: upsertKeysOf(view).map(({ names }) => names),
    fields,
    search: searchableOf(view).map(({ name }) => name),
    relations: links.map(({ name, target, relation }) => ({ name, model: target.name, many: relation.many })),
    queries: [...view.queries.keys()].map((name) => ({
      name,
      path: `${group.prefix}/${view.path}/queries/${kebabCase(name)}`,
    })),
  };
}

/** Which of the tenant's rows a caller who has all of the group's roles gets. */
function rowsOf({ roles }: Group, { owner, scope, model }: View): 'all' | 'own' | 'some' {
  if (owner) return 'own';
  return !scope && model.readersOfAll.some((role) => role === '*' || roles.includes(role)) ? 'all' : 'some';
}

function referenceOf(link: { name: string; target: View } | undefined) {
  return link && { references: { model: link.target.name, relation: link.name } };
}
