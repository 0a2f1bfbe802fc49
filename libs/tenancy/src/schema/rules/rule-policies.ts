import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { RuleObject } from '../ddl/schema-model.ts';
import { regclass } from '../ddl/statement.ts';
import { hasRole, IS_MARKED, once } from './caller-sql.ts';
import { ConditionWriter } from './condition-writer.ts';
import { conditionOf, needsCaller, seeksCaller, type RuleColumn, type TableRules, type Verb } from './condition.ts';
import { dollarQuoted, ruleObject } from './rule-object.ts';

/** While it is on, a lock or an update is part of a deletion, such as a soft one, and the rules for deleting decide. */
export const DELETING_SETTING = 'leasehold.deleting';

const roleList = (roles: string[]) => `array[${roles.map(quoteLiteral).join(', ')}]::text[]`;

/** The policies that enforce a table's rules, after the functions that they call. */
export function rulePolicies(own: TableRules, all: ReadonlyMap<string, TableRules>, tenant: RuleColumn): RuleObject[] {
  const { table, roles, rollingOut } = own;
  const writer = new ConditionWriter(table, all);
  const alias = quoteIdentifier(table);
  const lowest = { uuid: `'${'0'.repeat(32)}'::uuid`, bigint: `'${-(2n ** 63n)}'::bigint` }[tenant.type] ?? `''::text`;
  // True or null for all rows alike, in a form that an index takes. One role's arm that no index took would make every
  // caller read all of the tenant's rows.
  const provided = (test: Parameters<typeof once>[0], shortcuts: boolean) =>
    `${alias}.${quoteIdentifier(tenant.name)} >= ${once((readers) => `case when ${test(readers)} then ${lowest} end`, shortcuts)}`;

  /** With `shortcuts`, it is the same condition, of which the planner can drop more for a statement of CRUD's. */
  function allowed(verb: Verb, shortcuts = false): string {
    const onlyFor = (names: string[], sql: string) =>
      shortcuts ? `leasehold.may_have(${roleList(names)}) and ${sql}` : sql;
    const unlimited = roles.filter(({ verbs }) => verbs[verb]?.length === 0).map(({ role }) => role);
    const arms = roles.flatMap(({ role, verbs: { [verb]: clauses = [] } }) => {
      if (clauses.length === 0) return [];
      const condition = conditionOf(clauses);
      const sql = writer.write(condition, alias, role, { shortcuts });
      // A caller's value is null for other roles.
      if (clauses.some((clause) => seeksCaller(clause.condition))) return onlyFor([role], sql);
      // Here the test only saves other roles the work, and a marked statement has dropped the arm for them.
      const held = provided((readers) => hasRole(role, readers), shortcuts);
      return onlyFor([role], `${shortcuts && needsCaller(condition) ? `(${IS_MARKED} or ${held})` : held} and ${sql}`);
    });
    const everything = provided(
      ({ reachesAll }) => `leasehold.${reachesAll}(${roleList(unlimited)}, ${rollingOut})`,
      shortcuts,
    );
    return [onlyFor(unlimited, everything), ...arms].join('\n  or ');
  }

  // Shortcuts change no row, so they are no part of the name, and a policy that was made without them stays good.
  const policy = (verb: string, command: string, conditions: string, quicker = conditions) =>
    ruleObject(
      'policy',
      `lh_rule_${verb}`,
      (name) =>
        `call leasehold.add_rule(${regclass(table)}, '${name}', '${command}', ${dollarQuoted(name ? quicker : conditions)})`,
    );
  const [read, create, update, updateTo, remove] = [
    allowed('read'),
    allowed('create'),
    allowed('update'),
    allowed('updateTo'),
    allowed('delete'),
  ];
  const unlessDeleting = (sql: string) =>
    sql === remove
      ? sql
      : `case when (select current_setting('${DELETING_SETTING}', true) = 'on') then ${remove}\n  else ${sql} end`;
  // The first binds every command, so the others are needed only where they allow less.
  const policies = [
    policy('read', 'all', `using (${read})`, `using (${allowed('read', true)})`),
    create !== read && policy('create', 'insert', `with check (${create})`),
    [update, updateTo, remove].some((sql) => sql !== read) &&
      policy(
        'update',
        'update',
        `using (${unlessDeleting(update)})${updateTo === update ? '' : `\n  with check (${unlessDeleting(updateTo)})`}`,
      ),
    remove !== read && policy('delete', 'delete', `using (${remove})`),
  ];
  return [...writer.functions.values(), ...policies.filter((each) => each !== false)];
}

/** A condition on any rows of the table's type, named `alias`: the caller in scope may read them. */
export function readableSql(own: TableRules, all: ReadonlyMap<string, TableRules>, alias: string): string {
  const writer = new ConditionWriter(own.table, all);
  const arms = own.roles.map(
    ({ role, verbs }) => `(select ${hasRole(role)}) and ${writer.write(conditionOf(verbs.read!), alias, role)}`,
  );
  return `((${[`(select leasehold.reaches_all('{}', false))`, ...arms].join(' or ')}) is true)`;
}

/** The roles whose rule for reading has no condition. */
export function readersOfAll({ roles }: TableRules): string[] {
  return roles.flatMap(({ role, verbs }) => {
    const condition = conditionOf(verbs.read!);
    return condition.kind === 'and' && condition.parts.length === 0 ? role : [];
  });
}
