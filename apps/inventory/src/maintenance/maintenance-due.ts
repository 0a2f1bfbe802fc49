import { CalendarDate, Uuid } from 'leasehold/http';
import { defineEvent } from 'leasehold/messaging';
import Type from 'typebox';

/** The day's reminder. A service that sends mail would subscribe to it. */
export const MaintenanceDue = defineEvent({
  context: 'inventory',
  name: 'maintenance-due',
  version: 1,
  description: 'Open maintenance is due or overdue. It lists the oldest records, and counts all.',
  schema: Type.Object({
    on: CalendarDate,
    count: Type.Integer(),
    records: Type.Array(Type.Object({ id: Uuid, itemId: Uuid, kind: Type.String(), dueOn: CalendarDate })),
  }),
});
