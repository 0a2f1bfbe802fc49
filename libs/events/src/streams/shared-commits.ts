import { prepared, tracksOwnWrites, type Database, type Query } from 'leasehold/datasource';
import { requireScope } from 'leasehold/tenancy';

/** Larger groups save little more, and leave the process idle while the server works on them. */
const MAX_GROUP = 8;

// One member that waits for a lock must neither hold up the others nor draw their rows into a deadlock.
const DO_NOT_WAIT: Query = { sql: prepared("select set_config('lock_timeout', '10ms', true)") };

/** The SQLSTATEs of errors that one member may have caused, and after which the whole group has been rolled back. */
const ONE_MEMBERS_FAULT = /^(?:(?:22|23|40|54)\w{3}|55P03)$/;

interface Group {
  batches: (readonly Query[])[];
  /** False if nothing was stored, and each member has to send its own batch. */
  committed: Promise<boolean>;
}

/**
 * Returns a function that commits a batch outside any transaction. Batches of one tenant from one turn of the event
 * loop share a round trip, the tenant's admission and a commit, which together cost more than their rows do.
 */
export function shareCommits(db: Database): (queries: readonly Query[]) => Promise<void> {
  const gathering = new Map<string, Group>();

  function open(tenant: string): Group {
    const batches: Group['batches'] = [];
    const committed = new Promise((resolve) => setImmediate(resolve)).then(() => {
      if (gathering.get(tenant) === group) gathering.delete(tenant);
      return batches.length > 1 && commitTogether(db, batches);
    });
    const group = { batches, committed };
    gathering.set(tenant, group);
    return group;
  }

  return async (queries) => {
    if (!tracksOwnWrites()) {
      const { tenant } = requireScope();
      const group = gathering.get(tenant) ?? open(tenant);
      if (group.batches.push(queries) === MAX_GROUP) gathering.delete(tenant);
      if (await group.committed) return;
    }
    await db.batch(queries);
  };
}

async function commitTogether(db: Database, batches: Group['batches']): Promise<boolean> {
  try {
    await db.batch([DO_NOT_WAIT].concat(...batches));
    return true;
  } catch (error) {
    if (ONE_MEMBERS_FAULT.test(String((error as { code?: string }).code))) return false;
    // The commit may have happened, as when the connection is lost. Sent again, it would look like a conflict.
    throw error;
  }
}
