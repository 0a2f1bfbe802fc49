import { LIMITS } from '../../limits.ts';
import type { Position } from '../feed/position.ts';
import type { Change } from '../view/changes-for.ts';
import { eventIdOf } from './event-id.ts';

/** Why a client has to load its rows again. */
export const RELOAD_REASONS = ['position-unknown', 'changes-gone', 'too-many-changes', 'view-changed'] as const;

/** One of `RELOAD_REASONS`. */
export type ReloadReason = (typeof RELOAD_REASONS)[number];

/** The events of a page that began at `position`, in the window that ends at `to`. Streams share the bytes. */
export function changeEvents(changes: readonly Change[], position: Position, to: string, audience: string): Buffer {
  const events = changes.map(({ place, row, ...change }) => {
    const id = eventIdOf({ ...position, within: { to, after: place } }, audience);
    const whole = JSON.stringify({ ...change, row });
    return `id: ${id}\ndata: ${Buffer.byteLength(whole) > LIMITS.changeBytes ? JSON.stringify(change) : whole}\n\n`;
  });
  return Buffer.from(events.join(''));
}

/** The stream goes on from `head`, so rows that are loaded after this event miss nothing. */
export function reloadEvent(reason: ReloadReason, head: Position, audience: string): Buffer {
  const data = JSON.stringify({ action: 'reload', reason });
  return Buffer.from(`id: ${eventIdOf(head, audience)}\nevent: reload\ndata: ${data}\n\n`);
}

/** An id with no data is no event, but a client resumes from it. So it can resume before it has had any event. */
export function heartbeat(position: Position, audience: string): string {
  // The length of a position within a window would tell of a row that the reader may not see.
  return position.within ? ':\n\n' : `:\nid: ${eventIdOf(position, audience)}\n\n`;
}
