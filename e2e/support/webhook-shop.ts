import { defineEvent } from 'leasehold/messaging';
import { defineService, runService } from 'leasehold/service';
import Type from 'typebox';

export const Sold = defineEvent({
  context: 'shop',
  name: 'sold',
  version: 1,
  schema: Type.Object({ sku: Type.String() }),
});

/** A service that only offers webhooks. Run as a program, it is an instance that a test can kill. */
export const shop = defineService({
  name: 'shop',
  entities: [],
  migrations: [],
  webhooks: { types: [Sold], timeout: '1m' },
  setup: ({ messaging }) => messaging.publishes(Sold),
});

if (import.meta.main) await runService(shop);
