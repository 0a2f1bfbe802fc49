import type { Tenancy } from 'leasehold/tenancy';
import { requireKnown } from '../model/check-options.ts';
import { modelsOf } from '../model/define-model.ts';
import type { Model } from '../model/model.ts';
import { kebabCase, plural } from '../model/names.ts';
import { relationsOf, type Relation } from '../model/relation.ts';
import type { Caller, Entity } from '../model/row-types.ts';
import { warnOfIgnoredOptions } from '../model/ignored-options.ts';
import { apiName, chooseFields } from './choose-fields.ts';
import { chooseWritableRelations } from './choose-writable-relations.ts';
import { Exposure, HISTORY_VERBS, VERBS, type ExposeOptions, type Verb } from './expose.ts';
import type { View, ViewRelation } from './view.ts';

const OPTIONS = 'name path verbs moreVerbs read hide write filter sort relations queries rename scope'.split(' ');

type OpenView = View & { relations: Map<string, ViewRelation>; guardedReferences: ViewRelation[] };

const wholeViews = new WeakMap<Model, View>();

/** The view of trusted code: every field and relation, and no row scope. */
export function wholeViewOf(model: Model): View {
  const known = wholeViews.get(model);
  if (known) return known;
  const fields = [...model.fields.values()];
  const view = createView(model, {
    verbs: VERBS.filter((verb) => model.history || !HISTORY_VERBS.includes(verb)),
    read: [...model.fields.keys()],
    get write() {
      const given = fields.filter((field) => !field.filledIn && field !== model.deletedAt);
      return [...given, ...relationsOf(model).filter(({ many }) => many)].map(({ name }) => name);
    },
    queries: [...model.queries.keys()],
  });
  wholeViews.set(model, view);
  for (const relation of relationsOf(model)) {
    const link = { name: relation.name, relation, target: wholeViewOf(relation.target) };
    view.relations.set(link.name, link);
    if (relation.owning && relation.target.deletedAt) view.guardedReferences.push(link);
  }
  return view;
}

/** The views of one group. A relation leads to the group's own view of its target, with that view's fields and scope. */
export function viewsOf(
  tenancy: Tenancy,
  models: readonly (Entity | Exposure)[],
  groupVerbs?: readonly Verb[],
): View[] {
  const members = models.map((member) => {
    const { entity, options } = member instanceof Exposure ? member : { entity: member, options: {} };
    return { model: modelsOf(tenancy).modelOf(entity), options };
  });
  const views = members.map(({ model, options }) => createView(model, options, groupVerbs));
  for (const [index, view] of views.entries()) {
    const twin = views
      .slice(0, index)
      .find(({ model, name, path }) => model === view.model || name === view.name || path === view.path);
    if (twin)
      throw view.model.invalid(`clashes with ${twin.name}. In a group, each entity, name and path stands once.`);
    linkRelations(view, members[index]!.options, views);
    warnOfIgnoredOptions(view.model);
  }
  views.forEach(requireListedRelations);
  return views;
}

function createView(model: Model, options: ExposeOptions, groupVerbs?: readonly Verb[]): OpenView {
  const names = [...model.fields.keys(), ...relationsOf(model).map(({ name }) => name)];
  requireKnown(model, 'option of expose named', Object.keys(options), OPTIONS);
  requireKnown(model, 'field or relation', [...(options.hide ?? []), ...Object.keys(options.rename ?? {})], names);
  requireKnown(model, 'named query', options.queries, [...model.queries.keys()]);

  const { scope, name = model.name, path = kebabCase(plural(name)) } = options;
  if (!/^[A-Za-z]\w*$/.test(name) || !/^[\w-]+$/.test(path)) {
    throw model.invalid('needs a name and a path of letters, digits and _ (and - in the path).');
  }
  if (scope !== undefined && scope !== 'own' && typeof scope !== 'function' && typeof scope?.owner !== 'string') {
    throw model.invalid("needs a scope that is 'own', { owner } or a function.");
  }
  const owner =
    typeof scope === 'function' || !scope ? undefined : model.field(scope === 'own' ? 'createdBy' : scope.owner);
  const queries = options.queries ?? (options.read || options.hide ? [] : [...model.queries.keys()]);
  const chosen = model.derive(() => chooseFields(model, options, owner));
  // A wrong declaration fails now, and not at the first request.
  chosen();
  const writableRelations = model.derive(() => chooseWritableRelations(view));
  const view: OpenView = {
    model,
    name,
    path,
    verbs: chooseVerbs(model, options, groupVerbs),
    get readable() {
      return chosen().readable;
    },
    get writable() {
      return chosen().writable;
    },
    get filterable() {
      return chosen().filterable;
    },
    get sortable() {
      return chosen().sortable;
    },
    get all() {
      return chosen().all;
    },
    relations: new Map(),
    writeList: options.write,
    get writableRelations() {
      return writableRelations();
    },
    guardedReferences: [],
    queries: new Map([...model.queries].filter(([query]) => queries.includes(query))),
    scope: typeof scope === 'function' ? scope : owner && (({ subject }: Caller) => ({ [owner.name]: subject })),
    owner,
    get whole() {
      return wholeViewOf(model);
    },
  };
  return view;
}

function requireListedRelations({ model, writeList = [], writableRelations }: View): void {
  const written = [...writableRelations.values()].map(({ relation }) => relation.name);
  const name = writeList.find((listed) => !model.fields.has(listed) && !written.includes(listed));
  if (name === undefined) return;
  throw model.invalid(
    `cannot list ${name} in write: the group must read its target, and be able to make the same change from there.`,
  );
}

function chooseVerbs(model: Model, options: ExposeOptions, groupVerbs: readonly Verb[] | undefined): Set<Verb> {
  const readOnly = options.read !== undefined && options.write === undefined;
  const ofGroup = (groupVerbs ?? VERBS).filter(
    (verb) => !HISTORY_VERBS.includes(verb) || (groupVerbs && model.history),
  );
  const usual = options.verbs ?? ofGroup.filter((verb) => !readOnly || verb === 'read' || verb === 'history');
  const verbs = [...usual, ...(options.moreVerbs ?? [])];
  requireKnown(model, 'verb', [...verbs, ...(groupVerbs ?? [])], VERBS);
  const unkept = !model.history && verbs.find((verb) => HISTORY_VERBS.includes(verb));
  if (unkept) throw model.invalid(`cannot have the verb ${unkept}. Declare its entity with history: true.`);
  return new Set(verbs.filter((verb) => verb === 'read' || (!model.global && (verb !== 'restore' || model.deletedAt))));
}

function linkRelations(view: OpenView, options: ExposeOptions, views: readonly View[]): void {
  const { model } = view;
  const reads = ({ all }: View, keys: Relation['fields']) =>
    keys.every((key) => all.fields.some(({ field }) => field === key));
  const isWanted = ({ name, hidden }: Relation) =>
    options.relations?.includes(name) ?? (!hidden && !options.hide?.includes(name));
  const known = relationsOf(model).map(({ name }) => name);
  requireKnown(model, 'relation', options.relations, known);

  for (const relation of relationsOf(model)) {
    const exposed = views.find((candidate) => candidate.model === relation.target);
    const target = exposed ?? wholeViewOf(relation.target);
    const link = { name: apiName(model, options, relation.name), relation, target };
    if (relation.owning && (target.scope || target.model.deletedAt)) view.guardedReferences.push(link);
    if (!isWanted(relation)) continue;

    // Following a relation shows its key, so a hidden key hides the relation.
    if (exposed?.verbs.has('read') && reads(view, relation.fields) && reads(exposed, relation.targetFields)) {
      if (view.readable.has(link.name))
        throw model.invalid(`has a field and a relation named ${link.name}. Rename one.`);
      view.relations.set(link.name, link);
    } else if (options.relations) {
      throw model.invalid(`lists the relation ${relation.name}, so the group must read its target and its key.`);
    }
  }
}
