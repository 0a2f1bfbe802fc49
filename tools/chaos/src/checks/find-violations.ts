import { PLATFORM_TENANT } from 'leasehold/tenancy';
import type { Evidence } from '../inspection/evidence.ts';
import type { Shop } from '../workload/ledger.ts';
import { countOccurrences } from './count-occurrences.ts';
import { foldBookings } from './fold-bookings.ts';
import { foldHistories } from './fold-histories.ts';
import * as shopChecks from './shop-checks.ts';

export interface Violation {
  check: keyof typeof shopChecks | 'answers' | 'histories' | 'schedules' | 'restores' | 'recovery';
  message: string;
}

/** Those of Leasehold's own tables that belong in the tenant's database. Its other tables are bookkeeping at home. */
const WITH_THE_TENANT = [
  'outbox',
  'delayed_messages',
  'inbox',
  'changes',
  'sagas',
  'saga_history',
  'saga_fences',
  'saga_event_keys',
  'webhook_endpoints',
  'webhook_deliveries',
  'schedule_states',
  'beats',
];

export function findViolations(shops: readonly Shop[], evidence: Evidence): Violation[] {
  const violations: Violation[] = [];
  for (const told of shops) {
    const found = evidence.shops[told.tenant]!;
    const theCase = { told, found, bookings: foldBookings(found.bookingEvents) };
    for (const check of Object.keys(shopChecks) as (keyof typeof shopChecks)[]) {
      for (const text of shopChecks[check](theCase)) violations.push({ check, message: `${told.tenant}: ${text}` });
    }
    for (const text of foldHistories(found))
      violations.push({ check: 'histories', message: `${told.tenant}: ${text}` });
    for (const text of countOccurrences(told.lifetime, found.beats))
      violations.push({ check: 'schedules', message: `${told.tenant}: ${text}` });
  }

  for (const { service, tenant, type, state, reason } of evidence.heldMessages) {
    violations.push({ check: 'delivery', message: `${tenant}: ${type} is ${state} in ${service}: ${reason}` });
  }

  for (const { tenant, database, schema, table, rows, placement } of evidence.census) {
    const isOwnTable = schema === 'leasehold';
    if (isOwnTable && (tenant === PLATFORM_TENANT || !WITH_THE_TENANT.includes(table))) continue;
    if (placement?.database === database && (isOwnTable || placement.schema === schema)) continue;
    const message = `${tenant}: ${rows} rows are in ${database}.${schema}.${table}, where the tenant does not live`;
    violations.push({ check: 'isolation', message });
  }
  return violations;
}
