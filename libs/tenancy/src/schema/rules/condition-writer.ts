import { quoteIdentifier } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import { CALLER_SETTING, LIFTED } from '../../serving/scope/caller.ts';
import type { RuleObject } from '../ddl/schema-model.ts';
import { hasRole, IS_MARKED, once, valuesSql } from './caller-sql.ts';
import {
  allOf,
  conditionOf,
  tablesOf,
  type Comparison,
  type Condition,
  type Link,
  type RuleColumn,
  type TableRules,
  type Tree,
} from './condition.ts';
import { dollarQuoted, ruleObject } from './rule-object.ts';
import { waysIn } from './ways-in.ts';

/** A statement with this comment reads one row, for which a probe is cheaper than a list of all related keys. */
export const BY_KEY = '/* by key */';

/** Up to so many related rows, their keys are listed, and an index finds the rows that point at them. */
const FEW_KEYS = 1000;

interface Place {
  readonly alias: string;
  readonly depth: number;
  /** Whose rule it is. Undefined within a lookup's function, which runs with the rules lifted. */
  readonly role?: string;
  /** Links are subqueries, for SQL that is no policy, and so may call only the functions of trees. */
  readonly probes?: boolean;
  /** A link gets a further form, which a statement can ask for. */
  readonly shortcuts?: boolean;
  /** A key finds the row, so the planner need not know the caller's values. */
  readonly byKey?: boolean;
}

const at = (alias: string, { name }: RuleColumn) => `${alias}.${quoteIdentifier(name)}`;

const isSubject = (by: Comparison | Link) => by.kind === 'comparison' && by.caller?.key === 'subject';

/** Writes the conditions of one table's rules as SQL, and collects the functions that it calls. */
export class ConditionWriter {
  readonly functions = new Map<string, RuleObject>();
  readonly #table: string;
  readonly #rules: ReadonlyMap<string, TableRules>;

  constructor(table: string, rules: ReadonlyMap<string, TableRules>) {
    this.#table = table;
    this.#rules = rules;
  }

  /** Where it gives null, that counts as false. It holds only for a caller who has the role. */
  write(condition: Condition, alias: string, role: string, { shortcuts = false } = {}): string {
    return this.#sql(condition, { alias, depth: 0, role, shortcuts });
  }

  /** The same for a part of a rule, such as what a link asks of its target. */
  writePart(condition: Condition, alias: string, role: string): string {
    return this.#sql(condition, { alias, depth: 0, role, probes: true });
  }

  #sql(condition: Condition, place: Place): string {
    switch (condition.kind) {
      case 'comparison':
        return comparisonSql(condition, place);
      case 'link':
        return this.#link(condition, place);
      case 'tree':
        return `(${this.#inTree(condition.parent, condition, place)} or ${this.#sql(condition.roots, place)})`;
      case 'not':
        return `(${this.#sql(condition.part, place)}) is not true`;
      default:
        return `(${condition.parts.map((part) => this.#sql(part, place)).join(` ${condition.kind} `) || 'true'})`;
    }
  }

  #link(link: Link, place: Place): string {
    const { columns, targetColumns, where } = link;
    const [column, key] = [columns[0]!, targetColumns[0]!];
    if (where.kind === 'tree' && where.key.name === key.name) return this.#inTree(column, where, place);
    if (place.role === undefined || link.underPolicies || place.probes) return this.#exists(link, place);
    const mayProbe = !this.#leadsBack(tablesOf(link));
    if (mayProbe && (columns.length > 1 || place.depth > 0)) return this.#exists(link, place);
    if (columns.length > 1) {
      const fault = `lead back to it by a key of several columns, through "${link.target}". Use a key of one column.`;
      throw tenancyError('entity-invalid', `The rules of the table "${this.#table}" ${fault}`);
    }

    const rows = `from ${quoteIdentifier(link.target)} r0 where ${this.#sql(where, { alias: 'r0', depth: 1 })}`;
    const found = this.#keysOf(link);
    const keys = this.#lookUp(link, `${key.type}[]`, [`array(select ${at('r0', key)} ${rows})`, `array(${found})`]);
    const listed = `${at(place.alias, column)} = any (${call(keys, place)})`;
    if (!mayProbe) return listed;
    // Both ways give the same rows, so a plan may keep the choice: that is what "immutable" is for.
    const isFew = (query: string) =>
      `strpos(coalesce(current_query(), ''), '${BY_KEY}') = 0 and not exists (${query} offset ${FEW_KEYS})`;
    const choice = this.#lookUp(
      link,
      'boolean',
      [isFew(`select ${rows}`), isFew(found)],
      `if not ${hasRole(place.role)} then return true; end if;`,
    );
    const shortcuts = place.shortcuts ? this.#shortcuts(link, place, keys, choice) : '';
    return `(case ${shortcuts}when ${choice} then ${listed} else ${this.#exists(link, place)} end)`;
  }

  /** The forms of a link that only CRUD's statements take. */
  #shortcuts(link: Link, place: Place, keys: string, choice: string): string {
    const keyed = { ...place, byKey: true };
    // Without the offset, PostgreSQL also plans to hash all related rows. It takes that plan in spite of a page's limit,
    // and sets parts of it up for every run even if it does not take it.
    const probe = `when leasehold.is_probing(${link.toParent === true}) then ${this.#exists(link, keyed, ' offset 0')} `;
    const [way, ...others] = waysIn(link.where) ?? [];
    if (!way || others.length > 0 || !isSubject(way.by)) return probe;
    // One look into an index finds the caller's memberships, which takes less than the call of a lookup.
    const listed = call(keys, place, `array(${this.#keysOf(link, { ...keyed, alias: 'r0', depth: 1 })})`);
    return `${probe}when ${IS_MARKED} and ${choice} then ${at(place.alias, link.columns[0]!)} = any (${listed}) `;
  }

  /**
   * A lookup's query of the link's keys. Its plan knows no values, so the planner takes a list for ten of them, and
   * where a column has few values it would read all of the tenant's rows. An equality always goes to the index.
   */
  #keysOf({ target, targetColumns, where }: Link, place: Place = { alias: 'r0', depth: 1 }): string {
    const select = (condition: Condition) =>
      `select ${at('r0', targetColumns[0]!)} from ${quoteIdentifier(target)} r0 where ${this.#sql(condition, place)}`;
    const queries = waysIn(where)?.map(({ by, rest }) => {
      const equal = (value: string) =>
        `${select(allOf(rest))} and ${at('r0', by.kind === 'link' ? by.columns[0]! : by.column)} = ${value}`;
      if (by.kind === 'comparison' && isSubject(by)) return equal(`(select (${valuesSql(by.caller!, place.role)})[1])`);
      const values = by.kind === 'link' ? this.#keysOf(by) : `select unnest(${valuesSql(by.caller!)})`;
      return `select lh_row.* from (${values}) lh_each (value), lateral (${equal('lh_each.value')} offset 0) lh_row`;
    });
    return queries?.join(' union all ') ?? select(where);
  }

  #exists({ columns, target, targetColumns, where }: Link, place: Place, end = ''): string {
    const inner = { ...place, alias: `r${place.depth + 1}`, depth: place.depth + 1 };
    const same = columns.map(
      (column, index) => `${at(inner.alias, targetColumns[index]!)} = ${at(place.alias, column)}`,
    );
    return `exists (select from ${quoteIdentifier(target)} ${inner.alias} where ${same.join(' and ')} and ${this.#sql(where, inner)}${end})`;
  }

  #inTree(column: RuleColumn, tree: Tree, place: Place): string {
    const keys = `select ${at('r0', tree.key)} from ${quoteIdentifier(tree.table)} r0`;
    const walk = `array(with recursive lh_tree (key) as (
      ${keys} where ${this.#sql(tree.roots, { alias: 'r0', depth: 1 })}
      union ${keys} join lh_tree on ${at('r0', tree.parent)} = lh_tree.key) table lh_tree)`;
    return `${at(place.alias, column)} = any (${call(this.#lookUp(tree, `${tree.key.type}[]`, [walk]), place)})`;
  }

  /**
   * The call of a function that reads other tables. The role's rules for those are part of its query, so it lifts their
   * policies. Its plan serves all callers, and so must not count on finding many rows early in a scan. It is named for
   * `plain`, and runs `quicker`, which has the same answer.
   */
  #lookUp(source: Link | Tree, type: string, [plain, quicker = plain]: [string, string?], choosesPlan = ''): string {
    const set = (value: string) =>
      tablesOf(source).some((table) => this.#rules.has(table))
        ? `perform set_config('${CALLER_SETTING}', ${value}, true);`
        : '';
    const steps = (find: string) => [choosesPlan, set(`'${LIFTED}' || lh_caller`), find, set('lh_caller')];
    const body = (find: string) => `
  declare lh_caller text := current_setting('${CALLER_SETTING}', true); lh_found ${type};
  begin
    ${steps(find).filter(Boolean).join('\n    ')}
    return lh_found;
  end `;
    // An assignment counts as having a parameter, so PostgreSQL may plan it anew for every call.
    const [named, run] = [body(`lh_found := ${plain};`), body(`select ${quicker} into lh_found;`)];
    const made = ruleObject(
      'function',
      'lh_lookup',
      (name) =>
        `create function ${name || this.#table}() returns ${type} language plpgsql ${choosesPlan ? 'immutable' : 'stable'} ` +
        `set enable_seqscan = off set jit = off as ${dollarQuoted(name ? run : named)}`,
    );
    this.functions.set(made.name, made);
    return `${made.name}()`;
  }

  /** PostgreSQL refuses a policy with a subquery on a table whose own policies come back to this one. */
  #leadsBack(tables: readonly string[]): boolean {
    const reached = new Set(tables);
    for (const table of reached) {
      for (const { verbs } of this.#rules.get(table)?.roles ?? []) {
        for (const next of tablesOf(conditionOf(verbs.read!))) reached.add(next);
      }
    }
    return reached.has(this.#table);
  }
}

/** `run` gives the same as the lookup, which is then left to the planner. */
function call(lookUp: string, { role, shortcuts }: Place, run?: string): string {
  if (role === undefined) return `coalesce((select ${lookUp}))`;
  return once((readers) => `case when ${hasRole(role, readers)} then ${lookUp} end`, shortcuts, run);
}

function comparisonSql({ column, test, caller }: Comparison, { alias, role, byKey, shortcuts }: Place): string {
  if (!caller) return `${at(alias, column)} ${test}`;
  const list =
    role === undefined || byKey
      ? `(select ${valuesSql(caller, role)})::${caller.type}[]`
      : once((readers) => valuesSql(caller, role, readers), shortcuts);
  const sql = `${at(alias, column)} ${test.replace('$', () => list)}`;
  return caller.ifMissing ? `(${list} is null or ${sql})` : sql;
}
