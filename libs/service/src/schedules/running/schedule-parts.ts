import type { Logger } from 'leasehold/core';
import type { Messaging } from 'leasehold/messaging';
import type { Tenancy } from 'leasehold/tenancy';
import type { OwnSchedule } from '../declaration.ts';
import type { Declarations } from '../declarations.ts';
import type { scheduleMessages } from '../schedule-messages.ts';
import type { StateStore } from '../state/state-store.ts';
import type { TenantFacts } from './tenant-facts.ts';

/** What the parts that run schedules share. */
export interface ScheduleParts {
  tenancy: Tenancy;
  messaging: Messaging;
  messages: ReturnType<typeof scheduleMessages>;
  own: ReadonlyMap<string, OwnSchedule>;
  declarations: Declarations;
  states: StateStore;
  facts: TenantFacts;
  now: () => number;
  logger: Logger;
}
