import type { Query } from 'leasehold/datasource';
import { project, shownRow, type StoredRow } from '../../exposure/view.ts';
import { knownPolicies } from '../../history/known-policies.ts';
import type { Values } from '../../model/row-types.ts';
import { runOperation } from '../../repository/run-operation.ts';
import type { Place } from '../feed/position.ts';
import type { Entry } from '../feed/read-window.ts';
import type { Audience, Followed } from './audience.ts';
import { judgeQuery, shiftQuery } from './judge-sql.ts';

/** A change as one audience is told of it. */
export interface Change {
  readonly place: Place;
  readonly model: string;
  readonly id: unknown;
  /** As the reader sees it: a row that enters its view is created, and one that leaves it is deleted. */
  readonly action: 'create' | 'update' | 'delete';
  readonly row: Values | undefined;
}

/** What the audience may know of these entries, in their order. Call it in the scope of one of its readers. */
export async function changesFor(
  audience: Audience,
  entries: readonly Entry[],
): Promise<Change[] | 'view-changed' | 'policies-changed'> {
  const { caller, followed, deciding, policies } = audience;
  const byTable = Map.groupBy(entries, ({ table }) => table);
  const shifts = deciding.flatMap((rows): Query | [] => {
    const own = byTable.get(rows.table)?.filter(({ before }) => before !== null || !rows.referenced) ?? [];
    return own.length > 0 ? shiftQuery(caller, rows, own) : [];
  });
  if (shifts.length > 0 && (await deciding[0]!.model.db.batch(shifts)).some(({ rowCount }) => rowCount > 0)) {
    return 'view-changed';
  }

  const changes = new Map<Entry, Change>();
  for (const each of followed) {
    const own = byTable.get(each.table);
    if (!own) continue;
    const { model } = each.view;
    const rows = await runOperation(model, async () => {
      const judgedBy = knownPolicies(policies.models);
      const [present, judged] = await model.db.batch([policies.query, judgeQuery(caller, each, own)]);
      return policies.confirm(present!.rows) && judgedBy.confirm(present!.rows) ? judged!.rows : undefined;
    });
    if (!rows) return 'policies-changed';
    for (const row of rows) {
      const entry = own[(row.$n as number) - 1]!;
      changes.set(entry, changeOf(each, entry, row));
    }
  }
  return entries.flatMap((entry) => changes.get(entry) ?? []);
}

function changeOf({ view }: Followed, { place }: Entry, judged: StoredRow): Change {
  const { key } = view.model;
  const id = project(
    key.map((field) => ({ name: field.name, field })),
    Object.fromEntries(key.map(({ name }, at) => [name, judged[`$key${at}`]])),
  );
  return {
    place,
    model: view.name,
    id: key.length === 1 ? id[key[0]!.name] : id,
    action: judged.$is ? (judged.$was ? 'update' : 'create') : 'delete',
    row: judged.$read ? shownRow(view, judged) : undefined,
  };
}
