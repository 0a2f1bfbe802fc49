import { defineSetting, type ServiceContext } from 'leasehold/service';
import Type from 'typebox';
import { MaintenanceRecord } from '../entities.ts';
import { MaintenanceDue } from './maintenance-due.ts';

const LISTED = 100;

/** Where a tenant is, which decides when its day begins. */
export const timeZone = defineSetting({
  name: 'inventory.time-zone',
  description: 'The time zone in which reminders are sent, such as Europe/Berlin.',
  schema: Type.String({ minLength: 1, maxLength: 100 }),
  default: 'UTC',
});

/** Reminds each tenant every morning, for as long as it has open maintenance that is due. */
export function remindOfMaintenance({ schedules, messaging, outbox }: ServiceContext): void {
  messaging.publishes(MaintenanceDue);
  schedules.add(
    { name: 'maintenance-reminders', description: 'Reminds of due maintenance.', cron: '0 7 * * *', timeZone },
    async ({ localDate }, { em }) => {
      const [due, count] = await em.findAndCount(
        MaintenanceRecord,
        { completedAt: null, dueOn: { $lte: localDate } },
        { orderBy: { dueOn: 'asc', id: 'asc' }, limit: LISTED },
      );
      const records = due.map(({ id, item, kind, dueOn }) => ({ id, itemId: item.id, kind, dueOn }));
      if (count > 0) await outbox.publish(MaintenanceDue, { on: localDate, count, records });
    },
  );
}
