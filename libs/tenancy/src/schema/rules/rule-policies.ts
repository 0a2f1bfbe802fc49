import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { RuleObject } from '../ddl/schema-model.ts';
import { regclass } from '../ddl/statement.ts';
import { ConditionWriter, hasRole, once } from './condition-writer.ts';
import { conditionOf, seeksCaller, type RuleColumn, type TableRules, type Verb } from './condition.ts';
import { dollarQuoted, ruleObject } from './rule-object.ts';

/** While it is on, a lock or an update is part of a deletion, such as a soft one, and the rules for deleting decide. */
export const DELETING_SETTING = 'leasehold.deleting';

/** The policies that enforce a table's rules, after the functions that they call. */
export function rulePolicies(own: TableRules, all: ReadonlyMap<string, TableRules>, tenant: RuleColumn): RuleObject[] {
  const { table, roles, rollingOut } = own;
  const writer = new ConditionWriter(table, all);
  const alias = quoteIdentifier(table);
  const lowest = { uuid: `'${'0'.repeat(32)}'::uuid`, bigint: `'${-(2n ** 63n)}'::bigint` }[tenant.type] ?? `''::text`;
  // True or null for all rows alike, in a form that an index takes. One role's arm that no index took would make every
  // caller read all of the tenant's rows.
  const provided = (test: string) =>
    `${alias}.${quoteIdentifier(tenant.name)} >= ${once(`case when ${test} then ${lowest} end`)}`;

  function allowed(verb: Verb): string {
    const unlimited = roles.filter(({ verbs }) => verbs[verb]?.length === 0).map(({ role }) => quoteLiteral(role));
    const arms = roles.flatMap(({ role, verbs: { [verb]: clauses = [] } }) => {
      if (clauses.length === 0) return [];
      const sql = writer.write(conditionOf(clauses), alias, role);
      // A caller's value is null for other roles.
      return clauses.some(({ condition }) => seeksCaller(condition)) ? sql : `${provided(hasRole(role))} and ${sql}`;
    });
    const everything = provided(`leasehold.reaches_all(array[${unlimited.join(', ')}]::text[], ${rollingOut})`);
    return [everything, ...arms].join('\n  or ');
  }

  const policy = (verb: string, command: string, conditions: string) =>
    ruleObject(
      'policy',
      `lh_rule_${verb}`,
      (name) => `call leasehold.add_rule(${regclass(table)}, '${name}', '${command}', ${dollarQuoted(conditions)})`,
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
    policy('read', 'all', `using (${read})`),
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
