export const VERBS = ['read', 'create', 'update', 'updateTo', 'delete'] as const;
export type Verb = (typeof VERBS)[number];

export interface RuleColumn {
  readonly name: string;
  /** As SQL, without a size. */
  readonly type: string;
  /** The labels of an enum. */
  readonly labels?: readonly unknown[];
}

/** A column against SQL constants, or against one of the caller's lists. */
export interface Comparison {
  readonly kind: 'comparison';
  readonly table: string;
  readonly column: RuleColumn;
  /** The SQL that follows the column. With `caller`, a `$` in it stands for the list. */
  readonly test: string;
  /** `ifMissing` is true under a negation, so that a value which the caller lacks grants nothing there either. */
  readonly caller?: { readonly key: string; readonly type: string; readonly ifMissing: boolean };
}

/** A row of `target` has our `columns` in its `targetColumns`, and meets `where`. */
export interface Link {
  readonly kind: 'link';
  readonly table: string;
  readonly columns: readonly RuleColumn[];
  readonly target: string;
  readonly targetColumns: readonly RuleColumn[];
  readonly where: Condition;
  /** It follows a foreign key, to one row at most. */
  readonly toParent?: boolean;
  /** It leaves the target to its policies, and so can only be a subquery. */
  readonly underPolicies?: boolean;
}

/** The row, or one above it, meets `roots`. */
export interface Tree {
  readonly kind: 'tree';
  readonly table: string;
  readonly key: RuleColumn;
  readonly parent: RuleColumn;
  readonly roots: Condition;
}

/** A rule's filter, checked, in terms of tables and columns. An empty `and` is true. */
export type Condition =
  | Comparison
  | Link
  | Tree
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Condition[] }
  | { readonly kind: 'not'; readonly part: Condition };

/** One entry of a filter, with its text for explanations. */
export interface Clause {
  readonly text: string;
  readonly condition: Condition;
}

/** By verb, all that must hold. Those of a write begin with those of `read`. A verb that is missing is refused. */
export interface RoleClauses {
  readonly role: string;
  readonly verbs: Partial<Record<Verb, readonly Clause[]>>;
}

export interface TableRules {
  readonly table: string;
  readonly roles: readonly RoleClauses[];
  readonly rollingOut: boolean;
}

export function allOf(parts: readonly Condition[]): Condition {
  const flat = parts.flatMap((part) => (part.kind === 'and' ? part.parts : part));
  return flat.length === 1 ? flat[0]! : { kind: 'and', parts: flat };
}

export const conditionOf = (clauses: readonly Clause[]) => allOf(clauses.map(({ condition }) => condition));

/** The condition, and all within it. */
export function partsOf(condition: Condition): Condition[] {
  switch (condition.kind) {
    case 'comparison':
      return [condition];
    case 'link':
      return [condition, ...partsOf(condition.where)];
    case 'tree':
      return [condition, ...partsOf(condition.roots)];
    case 'not':
      return [condition, ...partsOf(condition.part)];
    default:
      return [condition, ...condition.parts.flatMap(partsOf)];
  }
}

/** The tables that are read to decide it. */
export function tablesOf(condition: Condition): string[] {
  return partsOf(condition).flatMap((part) =>
    part.kind === 'link' ? part.target : part.kind === 'tree' ? part.table : [],
  );
}

/** Whether it asks that the column equal a value of the caller's, which an index can find. */
export function seeksCaller(condition: Condition): condition is Comparison {
  return condition.kind === 'comparison' && condition.caller?.ifMissing === false && condition.test.startsWith('= ');
}

/** Whether it holds only by one of the caller's values, which a caller without the rule's role does not have. */
export function needsCaller(condition: Condition): boolean {
  switch (condition.kind) {
    case 'comparison':
      return seeksCaller(condition);
    case 'link':
      return needsCaller(condition.where);
    case 'tree':
      return needsCaller(condition.roots);
    case 'not':
      return false;
    case 'and':
      return condition.parts.some(needsCaller);
    case 'or':
      return condition.parts.length > 0 && condition.parts.every(needsCaller);
  }
}
