import { currentRequester, Roster, type Requester } from '#core-internal';
import type { QueryResult } from './database.ts';
import type { Target } from './target.ts';
import type { Lease } from '../datasource/lease.ts';
import type { Step } from '../engine/engine.ts';
import { dataSourceError } from '../errors.ts';
import { startsWith } from '../sql/starts-with.ts';

const QUERY = startsWith('select', 'values', 'table', 'with');
const CHANGE = /\b(?:insert|update|delete|merge)\b/i;

/** The request that this work is for, which is told if the work writes. */
export function requesterOf(target: Target, work: readonly Step[] | string): Requester | undefined {
  // Other logins read catalogs and do upkeep, which many requests may be waiting for.
  const requester = target.login === undefined ? currentRequester() : undefined;
  if (requester?.reads) requester.reads = typeof work === 'string' ? isQuery(work) : work.every(onlyReads);
  return requester;
}

function onlyReads({ sql, kind }: Step): boolean {
  return kind === 'control' || isQuery(typeof sql === 'string' ? sql : sql.text);
}

/** A query that calls a function which writes passes too. Cancelled, it is undone whole. */
function isQuery(text: string): boolean {
  const word = QUERY.exec(text)?.[1];
  return word !== undefined && (word.toLowerCase() !== 'with' || !CHANGE.test(text));
}

/** Stopping a statement costs its connection, so one that ends within a check or two is left to. */
const CHECK_MS = 100;

interface Read {
  readonly requester: Requester;
  /** Whether the last check found its client gone. */
  abandoned: boolean;
  stop(reason: Error): void;
}

const abandoned = () => dataSourceError('request-abandoned', 'The client has left, so its read was cancelled.');

// Looking now and then costs a quick read less than listening would.
const reads = new Roster<Read>();
let checker: NodeJS.Timeout | undefined;

/**
 * Sends work for a request: at the pace at which there is room for its result, and, if it only reads, for no longer
 * than its client waits. Work is stopped by closing its connection, so a cancel that arrives late finds no next user.
 * `undoable` says that closing undoes a write, which is so inside a transaction.
 */
export async function sendForRequest(
  requester: Requester,
  lease: Lease,
  work: readonly Step[] | string,
  undoable: boolean,
): Promise<QueryResult[]> {
  const { connection } = lease;
  const hadLeft = requester.reads && requester.left;
  if (hadLeft && !requester.answering) throw abandoned();

  let bytes = 0;
  let stoppedBy = undefined as Error | undefined;
  let room: Promise<void> | undefined;
  const stop = (reason: Error) => {
    if (!undoable && !requester.reads) return;
    stoppedBy ??= reason;
    void connection.close();
  };
  // What starts after a stream's client has left may be serving other clients.
  const unwatch = requester.reads && !hadLeft ? reads.add({ requester, abandoned: false, stop }) : undefined;
  if (unwatch) checker ??= setInterval(check, CHECK_MS).unref();
  connection.onData = (more) => (room = requester.expectResult((bytes += more))?.catch(stop));
  try {
    const results = await lease.send(work);
    if (room) await room;
    if (stoppedBy === undefined) return results;
  } catch (error) {
    if (room && stoppedBy === undefined) await room;
    if (stoppedBy === undefined) throw error;
  } finally {
    connection.onData = undefined;
    unwatch?.();
    requester.noteResult(stoppedBy === undefined ? bytes : 0);
  }
  throw stoppedBy;
}

function check(): void {
  if (reads.size === 0) checker = void clearInterval(checker);
  for (const read of reads.list()) {
    if (!read.requester.reads || !read.requester.left) continue;
    if (read.abandoned) read.stop(abandoned());
    read.abandoned = true;
  }
}
