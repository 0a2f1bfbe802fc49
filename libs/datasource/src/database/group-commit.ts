import { context, trace } from '@opentelemetry/api';
import { hasCode } from 'leasehold/core';
import pg from 'pg';
import { memoize } from '#core-internal';
import type { ConnectionSource } from '../datasource/lease.ts';
import { ONE_ROUND_TRIP } from '../pool/database-pool.ts';
import { SHARED_QUEUE } from '../pool/shares.ts';
import type { QueryResult } from './database.ts';
import { groupSteps, type Joined, type Member } from './group-steps.ts';
import { keyOf, type Target } from './target.ts';

/** Larger groups save little more, and leave the process idle while the server works on them. */
const MAX_MEMBERS = 8;
/** For the groups that follow a full one in the same turn, as long as they hold up no other tenant. */
const MAX_MEMBERS_OF_ONE = 32;
/** Stands for the `plans` of a group whose members differ in theirs. */
const MIXED_PLANS = ' mixed';

/** Past this, reads go each by itself, where what they return is counted against their request. */
const MAX_READ_BYTES = 4 * 1024 * 1024;

/** Undefined if nothing took effect, and the caller has to send its queries by itself. */
type Results = Promise<QueryResult[] | undefined>;

interface OpenGroup {
  members: Joined[];
  /** How many members it takes. */
  room: number;
  statements: number;
  results: Results;
}

export type GroupCommit = (member: Member) => Results | undefined;

/** Equal for targets that one connection serves, and whose settings wholly replace each other. */
export const kindOf = memoize(({ datasource, database, login, guard, jointGuard, plans, settings = {} }: Target) =>
  JSON.stringify([
    datasource,
    database,
    login,
    guard,
    !jointGuard,
    Object.keys(settings),
    settings.search_path,
    !plans,
  ]),
);

const queueOf = (target: Target) => target.queue ?? keyOf(target);

/**
 * Lets the quick statements of one turn of the event loop share a round trip and a commit. Waking a backend and
 * flushing its commit cost several times what such a statement does. Each member's settings and guard precede it.
 */
export function groupCommit(source: ConnectionSource, accepts: (target: Target) => boolean, mixesTargets: boolean) {
  const open = { write: new Map<string, OpenGroup>(), read: new Map<string, OpenGroup>() };

  return (member: Member): Results | undefined => {
    const { target, queries, purpose } = member;
    const areQuick = queries.length > 0 && queries.every(({ sql }) => typeof sql !== 'string' && sql.quick);
    // A span would show the statements of other callers.
    if (!areQuick || !accepts(target) || trace.getSpan(context.active())?.isRecording()) return undefined;
    const [groups, key] = [open[purpose], mixesTargets ? kindOf(target) : keyOf(target)];
    let group = groups.get(key);
    const isStranger = group !== undefined && queueOf(group.members[0]!.target) !== queueOf(target);
    if (group && isStranger) group.room = MAX_MEMBERS;
    if (!group || group.members.length >= group.room) {
      const room = group && !isStranger ? MAX_MEMBERS_OF_ONE : MAX_MEMBERS;
      const members: Joined[] = [];
      const results = new Promise((resolve) => setImmediate(resolve)).then(() => {
        if (groups.get(key)?.members === members) groups.delete(key);
        return members.length > 1 ? sendTogether(source, members) : undefined;
      });
      groups.set(key, (group = { members, room, results, statements: 0 }));
    }
    const first = group.statements;
    group.statements += queries.length;
    const joined = target.note ? { ...member, note: target.note.value() } : member;
    group.members.push(joined);
    return group.results.then((results) => results?.slice(first, first + queries.length));
  };
}

async function sendTogether(source: ConnectionSource, members: Joined[]): Results {
  const { target: first, purpose } = members[0]!;
  // A group of several queues must not wait behind the backlog of its first member's.
  const oneQueue = members.every(({ target }) => target.queue === first.queue);
  const queued = oneQueue ? first : { ...first, queue: SHARED_QUEUE };
  // Or each member's statement would be prepared again for every kind of member that may come first.
  const samePlans = members.every(({ target }) => target.plans === first.plans);
  const lease = await source.lease(samePlans ? queued : { ...queued, plans: MIXED_PLANS }, purpose, ONE_ROUND_TRIP);
  lease.targets = members.map(({ target }) => target);
  const { connection } = lease;
  const reads = members.every((member) => member.reads);
  let bytes = 0;
  if (reads) connection.onData = (more) => void ((bytes += more) > MAX_READ_BYTES && connection.close());
  try {
    return await lease.send(groupSteps(members, lease.settings));
  } catch (error) {
    await lease.rollBack();
    // After any other failure the commit may have happened, and nothing may be sent again.
    const undone =
      error instanceof pg.DatabaseError ||
      hasCode(error, 'statement-stale', 'datasource-read-only', 'sql-text-invalid');
    if (undone || reads || purpose === 'read') return undefined;
    throw error;
  } finally {
    connection.onData = undefined;
    lease.release();
  }
}
