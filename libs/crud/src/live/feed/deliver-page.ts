import { mapConcurrent } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import { withScope } from 'leasehold/tenancy';
import { sqlStateOf } from '#http-internal';
import type { ChangeStream } from '../stream/change-stream.ts';
import { changeEvents, reloadEvent, type ReloadReason } from '../stream/event-text.ts';
import { changesFor } from '../view/changes-for.ts';
import type { Position } from './position.ts';
import { readWindow } from './read-window.ts';

const AUDIENCES_AT_ONCE = 2;
/** A value that does not fit its column's type, or its domain, as after a migration. */
const UNREADABLE_IMAGE = /^2[23]/;

/** One pass over a tenant's streams. */
interface Round {
  readonly system: Database;
  readonly tenant: string;
  readonly head: Position;
  readonly fail: (streams: readonly ChangeStream[], error: unknown) => void;
}

/** Sends the next page to streams that have the same position. It is read once, and judged once for each audience. */
export async function deliverPage(round: Round, streams: readonly ChangeStream[]): Promise<void> {
  const { position } = streams[0]!;
  const audiences = [...Map.groupBy(streams, ({ reader }) => reader.audience.key).values()];
  const tables = [...new Set(audiences.flatMap(([first]) => first!.reader.audience.tables))];
  const page =
    position.epoch === round.head.epoch
      ? await readWindow(round.system, round.tenant, position, round.head, tables).catch((error: unknown) =>
          round.fail(streams, error),
        )
      : 'position-unknown';
  // The streams stay behind, so a later round serves them, with a head from which they can go on.
  if (!page) return;
  if (typeof page === 'string') return audiences.forEach((members) => tellToReload(round, members, page));

  const { entries, to, isLast } = page;
  const atEnd = to === round.head.from ? round.head : { epoch: position.epoch, from: to };
  const next = isLast ? atEnd : { ...position, within: { to, after: entries.at(-1)!.place } };
  await mapConcurrent(audiences, AUDIENCES_AT_ONCE, async (members) => {
    const { audience, scope } = members[0]!.reader;
    try {
      const changes = await withScope(scope, () => changesFor(audience, entries));
      // They connect again, and are then grouped by the present policies.
      if (changes === 'policies-changed') return members.forEach((stream) => stream.end());
      if (changes === 'view-changed') return tellToReload(round, members, changes);
      const text = changes.length > 0 ? changeEvents(changes, position, to, audience.key) : undefined;
      for (const stream of members) stream.advance(next, text);
    } catch (error) {
      if (UNREADABLE_IMAGE.test(sqlStateOf(error))) tellToReload(round, members, 'changes-gone');
      else round.fail(members, error);
    }
  });
}

function tellToReload({ head }: Round, members: readonly ChangeStream[], reason: ReloadReason): void {
  const text = reloadEvent(reason, head, members[0]!.reader.audience.key);
  for (const stream of members) stream.advance(head, text);
}
