import { isDeepStrictEqual } from 'node:util';
import type { ItemChange, ShopEvidence } from '../inspection/evidence.ts';

type Found = Pick<ShopEvidence, 'itemRows' | 'itemChanges' | 'servedItems'>;

/** Each item's history folds to its row, both as it is stored and as the API tells it. */
export function* foldHistories({ itemRows, itemChanges, servedItems }: Found): Iterable<string> {
  const histories = Map.groupBy(itemChanges, ({ id }) => id);
  const rows = new Map(itemRows.map(({ id, row }) => [id, row]));
  for (const id of new Set([...rows.keys(), ...histories.keys()])) {
    const fault = faultOf(histories.get(id) ?? [], rows.get(id) ?? null);
    if (fault) yield `The history of the item ${id} ${fault}`;
  }
  for (const { row, entries } of servedItems) {
    const folded: Record<string, unknown> = {};
    for (const { changes } of entries) for (const [name, { to }] of Object.entries(changes)) folded[name] = to;
    if (!isDeepStrictEqual(folded, row))
      yield `The API's history of the item ${row.id} folds to ${JSON.stringify(folded)}`;
  }
}

/** A change that was lost, repeated or put in the wrong place does not begin where the one before it ended. */
function faultOf(changes: readonly ItemChange[], row: object | null): string | undefined {
  let state: object | null = null;
  for (const [at, { before, after }] of changes.entries()) {
    if (!isDeepStrictEqual(before, state)) return `has an entry ${at + 1} that does not follow from the one before`;
    state = after;
  }
  // The run deletes no item, so this is a copy that was taken for a change.
  if (changes.some(({ after }) => after === null)) return 'has a deletion';
  return isDeepStrictEqual(state, row)
    ? undefined
    : `folds to ${JSON.stringify(state)}, and the row is ${JSON.stringify(row)}`;
}
