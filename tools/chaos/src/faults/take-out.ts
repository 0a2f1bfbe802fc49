import type { Stack } from '#stack';
import type { Violation } from '../checks/find-violations.ts';
import { inEachDatabase, SERVICES } from '../inspection/databases.ts';

/** Where each safeguard remembers what it has seen, and the check that must fail without it. */
export const SAFEGUARDS = {
  inbox: { table: 'leasehold.inbox', key: 'message_id', missedBy: 'delivery' },
  fence: { table: 'leasehold.saga_fences', key: 'key', missedBy: 'money' },
} as const satisfies Record<string, { table: string; key: string; missedBy: Violation['check'] }>;

export type Safeguard = keyof typeof SAFEGUARDS;

/**
 * Empties the safeguard's table in the run's databases, and has a trigger store every new row under a random key, so
 * that nothing is ever recognised again. The services run unchanged: the libraries have no switch for this.
 */
export async function takeOut(stack: Stack, safeguard: Safeguard): Promise<void> {
  const { table, key } = SAFEGUARDS[safeguard];
  await inEachDatabase(stack, SERVICES, (ask) =>
    ask(`
      create function leasehold.forget_${safeguard}() returns trigger language plpgsql as $$
        begin new.${key} := gen_random_uuid(); return new; end $$;
      create trigger forget before insert on ${table} for each row
        when (new.tenant_id ^@ 'tenant-') execute function leasehold.forget_${safeguard}();
      delete from ${table} where tenant_id ^@ 'tenant-'`),
  );
}
