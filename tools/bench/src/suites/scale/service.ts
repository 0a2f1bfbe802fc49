import { crud, defineModel } from 'leasehold/crud';
import { defineEvent } from 'leasehold/messaging';
import { defineService, runService } from 'leasehold/service';
import Type from 'typebox';
import { Item } from '../crud/shop.ts';

export interface Usage {
  cpuMs: number;
  residentMb: number;
  heapMb: number;
  connections: number;
  outbox: number;
}

const ItemListed = defineEvent({
  context: 'shop',
  name: 'item-listed',
  version: 1,
  schema: Type.Object({ id: Type.String() }),
  key: ({ id }) => id,
});

/** A whole service. Each new item goes through the outbox and Kafka, and comes back to a handler that deletes it. */
export const shop = (name: string) =>
  defineService({
    name,
    entities: [Item],
    migrations: 'from-entities',
    async setup({ app, tenancy, router, messaging, outbox }) {
      defineModel(tenancy, Item, { hooks: { afterCreate: ({ id }) => outbox.publish(ItemListed, { id }) } });
      messaging.publishes(ItemListed);
      messaging.subscribe(ItemListed, ({ id }, _message, tx) => tx.defer('delete from item where id = $1', [id]));
      await app.register(crud, { tenancy, roles: ['admin'], models: [Item] });
      app.get('/usage', { config: { access: 'public', tenant: false } }, async ({ url }): Promise<Usage> => {
        if (url.endsWith('collected')) globalThis.gc?.();
        const [{ user, system }, { rss, heapUsed }] = [process.cpuUsage(), process.memoryUsage()];
        return {
          ...{ cpuMs: (user + system) / 1000, residentMb: rss / 2 ** 20, heapMb: heapUsed / 2 ** 20 },
          connections: router.stats().servers[0]!.open,
          outbox: (await messaging.stats()).outbox.size,
        };
      });
    },
  });

if (import.meta.main) await runService(shop(process.argv[2]!));
