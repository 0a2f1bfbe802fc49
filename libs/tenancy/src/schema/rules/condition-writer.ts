import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import { CALLER_SETTING, LIFTED } from '../../serving/scope/caller.ts';
import type { RuleObject } from '../ddl/schema-model.ts';
import {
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
}

/**
 * Worked out once for a statement, yet known to the planner. As a plain call it would run for each row that is
 * filtered, and as a subquery the planner could not tell a caller who sees few rows from one who sees most.
 */
export const once = (sql: string) => `(case when leasehold.is_planning() then ${sql} else (select ${sql}) end)`;

export const hasRole = (role: string) => `leasehold.has_role(array[${quoteLiteral(role)}])`;

const at = (alias: string, { name }: RuleColumn) => `${alias}.${quoteIdentifier(name)}`;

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
  write(condition: Condition, alias: string, role: string): string {
    return this.#sql(condition, { alias, depth: 0, role });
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
    const keys = this.#lookUp(link, `${key.type}[]`, `array(select ${at('r0', key)} ${rows})`);
    const listed = `${at(place.alias, column)} = any (${call(keys, place)})`;
    if (!mayProbe) return listed;
    // Both ways give the same rows, so a plan may keep the choice: that is what "immutable" is for.
    const isFew = `strpos(coalesce(current_query(), ''), '${BY_KEY}') = 0 and not exists (select ${rows} offset ${FEW_KEYS})`;
    const choice = this.#lookUp(link, 'boolean', isFew, `if not ${hasRole(place.role)} then return true; end if;`);
    return `(case when ${choice} then ${listed} else ${this.#exists(link, place)} end)`;
  }

  #exists({ columns, target, targetColumns, where }: Link, place: Place): string {
    const inner = { ...place, alias: `r${place.depth + 1}`, depth: place.depth + 1 };
    const same = columns.map(
      (column, index) => `${at(inner.alias, targetColumns[index]!)} = ${at(place.alias, column)}`,
    );
    return `exists (select from ${quoteIdentifier(target)} ${inner.alias} where ${same.join(' and ')} and ${this.#sql(where, inner)})`;
  }

  #inTree(column: RuleColumn, tree: Tree, place: Place): string {
    const keys = `select ${at('r0', tree.key)} from ${quoteIdentifier(tree.table)} r0`;
    const walk = `array(with recursive lh_tree (key) as (
      ${keys} where ${this.#sql(tree.roots, { alias: 'r0', depth: 1 })}
      union ${keys} join lh_tree on ${at('r0', tree.parent)} = lh_tree.key) table lh_tree)`;
    return `${at(place.alias, column)} = any (${call(this.#lookUp(tree, `${tree.key.type}[]`, walk), place)})`;
  }

  /**
   * The call of a function that reads other tables. The role's rules for those are part of its query, so it lifts their
   * policies. Its plan serves all callers, and so must not count on finding many rows early in a scan.
   */
  #lookUp(source: Link | Tree, type: string, query: string, choosesPlan = ''): string {
    const set = (value: string) =>
      tablesOf(source).some((table) => this.#rules.has(table))
        ? `perform set_config('${CALLER_SETTING}', ${value}, true);`
        : '';
    const steps = [choosesPlan, set(`'${LIFTED}' || lh_caller`), `lh_found := ${query};`, set('lh_caller')];
    const body = `
  declare lh_caller text := current_setting('${CALLER_SETTING}', true); lh_found ${type};
  begin
    ${steps.filter(Boolean).join('\n    ')}
    return lh_found;
  end `;
    const made = ruleObject(
      'function',
      'lh_lookup',
      (name) =>
        `create function ${name || this.#table}() returns ${type} language plpgsql ${choosesPlan ? 'immutable' : 'stable'} ` +
        `set enable_seqscan = off set jit = off as ${dollarQuoted(body)}`,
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

function call(lookUp: string, { role }: Place): string {
  return role === undefined ? `coalesce((select ${lookUp}))` : once(`case when ${hasRole(role)} then ${lookUp} end`);
}

function comparisonSql({ column, test, caller }: Comparison, { alias, role }: Place): string {
  if (!caller) return `${at(alias, column)} ${test}`;
  const values = `leasehold.caller_values(${quoteLiteral(caller.key)}, null::${caller.type}`;
  const list = role === undefined ? `(select ${values}))::${caller.type}[]` : once(`${values}, ${quoteLiteral(role)})`);
  const sql = `${at(alias, column)} ${test.replace('$', () => list)}`;
  return caller.ifMissing ? `(${list} is null or ${sql})` : sql;
}
