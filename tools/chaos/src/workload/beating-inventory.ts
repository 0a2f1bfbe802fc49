// The run's inventory: the example's, with one more schedule. Nothing makes its work safe to repeat, so every run that
// takes effect leaves a row.
import { runService, type ServiceDefinition } from 'leasehold/service';
import type { StorageModule } from 'leasehold/tenancy';
import { BEAT } from './ledger.ts';

const example = new URL('../../../../apps/inventory/src/service.ts', import.meta.url);
const { default: inventory } = (await import(example.href)) as { default: ServiceDefinition };

const beatStorage: StorageModule = {
  name: 'beats',
  migrations: [
    {
      name: 'beats',
      scope: 'database',
      sql: ({ tenantColumn, protect }) => `
        create table leasehold.beats (
          ${tenantColumn}, id uuid default gen_random_uuid(), at float8 not null, primary key (tenant_id, id));
        ${protect('leasehold.beats')}`,
    },
  ],
};

await runService({
  ...inventory,
  storage: [...(inventory.storage ?? []), beatStorage],
  async setup(context) {
    await inventory.setup(context);
    context.schedules.add({ ...BEAT, missed: 'all' }, ({ scheduledAt }, tx) =>
      tx.query('insert into leasehold.beats (at) values ($1)', [scheduledAt.getTime()]),
    );
  },
});
