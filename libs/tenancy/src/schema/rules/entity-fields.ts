import { ReferenceKind, type EntityMetadata, type EntityProperty } from '@mikro-orm/core';
import type { Condition, Link, RuleColumn } from './condition.ts';

/** A way from an entity's rows to another's. */
export interface Relation {
  readonly target: EntityMetadata;
  /** The condition that a related row meets `where`. */
  link: (where: Condition) => Link;
}

const PLAIN_TYPES: Record<string, string> = {
  varchar: 'text',
  'character varying': 'text',
  char: 'bpchar',
  character: 'bpchar',
  smallserial: 'smallint',
  serial: 'int',
  bigserial: 'bigint',
};

/** A column of the entity's table. */
function columnOf(meta: EntityMetadata, name: string): RuleColumn {
  const prop = meta.props.find((each) => hasColumns(each) && each.fieldNames.includes(name))!;
  const declared = prop.columnTypes[prop.fieldNames.indexOf(name)]!.replace(/\s*\(.*?\)/, '');
  // A cast to a size would cut or round what the caller gives.
  const type = prop.nativeEnumName ? `"${prop.nativeEnumName}"${prop.array ? '[]' : ''}` : declared;
  return { name, type: PLAIN_TYPES[type] ?? type, labels: prop.items?.length ? prop.items : undefined };
}

/** Under the names that CRUD gives them: a relation `x` has the field `xId`. */
export function fieldsOf(meta: EntityMetadata): Map<string, RuleColumn> {
  const single = meta.props.filter((prop) => hasColumns(prop) && prop.fieldNames.length === 1);
  const nameOf = ({ name, targetMeta }: EntityProperty) => (targetMeta ? `${name.replace(/Id$/, '')}Id` : name);
  return new Map(single.map((prop) => [nameOf(prop), columnOf(meta, prop.fieldNames[0]!)]));
}

export function relationsOf(meta: EntityMetadata): Map<string, Relation> {
  const usable = meta.relations.filter(({ targetMeta, polymorphic }) => targetMeta && !polymorphic);
  return new Map(usable.map((prop) => [prop.name.replace(/Id$/, ''), relationOf(meta, prop)]));
}

/** The relation's foreign key, as a link from the table that has it. */
export function foreignKeyOf(meta: EntityMetadata, prop: EntityProperty): Omit<Link, 'where'> {
  const target = prop.targetMeta!;
  const referenced = prop.targetKey ? target.properties[prop.targetKey]!.fieldNames : prop.referencedColumnNames;
  return {
    kind: 'link',
    table: meta.tableName,
    columns: prop.fieldNames.map((name) => columnOf(meta, name)),
    target: target.tableName,
    targetColumns: referenced.map((name) => columnOf(target, name)),
  };
}

export function hasColumns({ kind, owner, persist, formula, fieldNames, object, embedded }: EntityProperty): boolean {
  const isStored = persist !== false && !formula && fieldNames?.length > 0 && !(embedded && object);
  return isStored && (kind === ReferenceKind.SCALAR || kind === ReferenceKind.MANY_TO_ONE || isOwnOne(kind, owner));
}

const isOwnOne = (kind: ReferenceKind, owner: boolean) => kind === ReferenceKind.ONE_TO_ONE && owner;

function relationOf(meta: EntityMetadata, prop: EntityProperty): Relation {
  const target = prop.targetMeta!;
  if (hasColumns(prop)) return { target, link: (where) => ({ ...foreignKeyOf(meta, prop), where, toParent: true }) };
  if (prop.kind !== ReferenceKind.MANY_TO_MANY) {
    const back = foreignKeyOf(target, target.properties[prop.mappedBy]!);
    const ends = { table: back.target, columns: back.targetColumns, target: back.table, targetColumns: back.columns };
    return { target, link: (where) => ({ kind: 'link', ...ends, where }) };
  }
  const keyOf = (of: EntityMetadata) =>
    of.getPrimaryProps().flatMap(({ fieldNames }) => fieldNames.map((name) => columnOf(of, name)));
  const [ours, theirs] = [keyOf(meta), keyOf(target)];
  const inPivot = (key: RuleColumn[], names: string[]) => key.map(({ type }, at) => ({ name: names[at]!, type }));
  const link = (where: Condition): Link => ({
    kind: 'link',
    table: meta.tableName,
    columns: ours,
    target: prop.pivotTable,
    targetColumns: inPivot(ours, prop.joinColumns),
    where: {
      kind: 'link',
      table: prop.pivotTable,
      columns: inPivot(theirs, prop.inverseJoinColumns),
      target: target.tableName,
      targetColumns: theirs,
      where,
    },
  });
  return { target, link };
}
