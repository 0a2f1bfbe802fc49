import type { Transaction } from 'leasehold/datasource';
import { EVENT_COLUMNS, PAGE_SIZE, type EventRow } from '../streams/event-row.ts';
import type { StreamPosition } from '../streams/recorded-event.ts';
import type { Projection } from './define-projection.ts';

const scan = (condition: string) => `
  select ${EVENT_COLUMNS}, exists (
    select from lh_projection_backlog b
    where b.projection = $1 and b.for_rebuild = $2
      and b.stream = e.stream and b.stream_id = e.stream_id and b.version = e.version offset 0) as waiting
  from lh_events e where e.stream = $3 and ${condition}
  order by e.stream_id, e.version limit ${PAGE_SIZE}`;

const SCAN_KIND = scan('(e.stream_id, e.version) > ($4, $5)');
const SCAN_ONE = scan('e.stream_id = $4 and e.version > $5');

/** The page after a position, in key order, without the events that the backlog will deliver. */
export async function scanEvents(
  tx: Transaction,
  projection: Projection,
  after: StreamPosition,
  { forRebuild = false, oneStream = false },
): Promise<{ rows: EventRow[]; next: StreamPosition | undefined }> {
  const { stream, streamId, version } = after;
  const values = [projection.name, forRebuild, stream, streamId, version];
  const { rows } = await tx.query<EventRow & { waiting: boolean }>(oneStream ? SCAN_ONE : SCAN_KIND, values);
  const last = rows[PAGE_SIZE - 1];
  return {
    rows: rows.filter(({ waiting }) => !waiting),
    next: last && { stream, streamId: last.streamId, version: last.version },
  };
}

/** The events that the live read model has applied, of single streams or, without an id, of whole kinds. */
export async function* scanAll(
  tx: Transaction,
  projection: Projection,
  sources: readonly { stream: string; streamId?: string }[],
): AsyncIterable<EventRow[]> {
  for (const { stream, streamId } of sources) {
    let after: StreamPosition | undefined = { stream, streamId: streamId ?? '', version: 0 };
    while (after) {
      const { rows, next } = await scanEvents(tx, projection, after, { oneStream: streamId !== undefined });
      yield rows;
      after = next;
    }
  }
}
