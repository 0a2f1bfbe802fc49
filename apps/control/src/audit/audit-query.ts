import { CalendarDate, Instant } from 'leasehold/http';
import Type, { type Static } from 'typebox';
import { Closed, PageSize } from '../route-conventions.ts';

const Text = (description: string) => Type.Optional(Type.String({ description }));
const When = (meaning: string) =>
  Type.Optional(
    Type.Union([Instant, CalendarDate], {
      description: `Must be a day such as 2030-01-31, or a time such as 2030-01-31T09:30:00Z. ${meaning}`,
    }),
  );

/** What the audit log can be searched by. An entry has to meet all that is given. */
export const AuditQuery = Closed({
  target: Text('In full, such as `tenant/acme`.'),
  actor: Text('In full.'),
  who: Text("A part of the actor's name, in any letter case."),
  search: Text('A part of the actor, the action, the target or the details, in any letter case.'),
  action: Type.Optional(
    Type.Union([Type.String(), Type.Array(Type.String(), { maxItems: 200 })], {
      description: 'One or several, repeated or with commas between them.',
    }),
  ),
  tenant: Text('All that is about this tenant, its settings included.'),
  from: When('Entries from then on. A day is in UTC.'),
  to: When('Entries before that time, or up to the end of that day.'),
  life: Type.Optional(
    Type.Union([Type.String({ format: 'uuid' }), Type.Literal('all')], {
      description: 'For a tenant, the default is the life of the one that has the id now.',
    }),
  ),
  cursor: Type.Optional(Type.String({ format: 'uuid' })),
  limit: PageSize,
});
export type AuditQuery = Static<typeof AuditQuery>;

const DAY_LENGTH = 'YYYY-MM-DD'.length;
const holds = (text: string) => (part: string) => `strpos(lower(${text}), lower(${part})) > 0`;

/** The query as a condition on `control.audit`. Only what is given is in it, so that the planner can use an index. */
export function auditCondition(query: AuditQuery): { where: string; values: unknown[] } {
  const conditions = ['true'];
  const values: unknown[] = [];
  function add(value: unknown, condition: (parameter: string) => string): void {
    if (value !== undefined) conditions.push(condition(`$${values.push(value)}`));
  }

  const { target, from, to, life } = query;
  const tenant = query.tenant?.trim().toLowerCase();
  const actions = query.action === undefined ? undefined : [query.action].flat().join().toLowerCase().split(',');
  add(target, (given) => `target = ${given}`);
  add(query.actor, (given) => `actor = ${given}`);
  add(query.who?.trim(), holds('actor'));
  add(query.search?.trim(), holds(`concat_ws(' ', actor, action, target, details)`));
  add(
    actions?.map((action) => action.trim()),
    (given) => `action = any(${given})`,
  );
  add(tenant, (given) => `control.tenant_of(target, details) = ${given}`);
  add(from?.length === DAY_LENGTH ? `${from}T00:00:00Z` : from, (given) => `at >= ${given}`);
  add(to?.length === DAY_LENGTH ? `${to}T24:00:00Z` : to, (given) => `at < ${given}`);
  add(query.cursor, (given) => `id < ${given}`);
  if (life === undefined) {
    const presentLife = (id: string) => `(select life::text from control.tenants where id = ${id})`;
    const id = tenant ?? /^tenant\/(.*)/.exec(target ?? '')?.[1];
    add(id, (given) => `coalesce(coalesce(life::text, '') = ${presentLife(given)}, true)`);
  } else if (life !== 'all') add(life, (given) => `life = ${given}`);
  return { where: conditions.join(' and '), values };
}
