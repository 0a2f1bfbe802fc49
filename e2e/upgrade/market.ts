import type { Transaction } from 'leasehold/datasource';
import { defineCommand } from 'leasehold/messaging';
import { defineSaga, refuse } from 'leasehold/saga';
import { defineService, type ServiceContext } from 'leasehold/service';
import { Migration } from 'leasehold/tenancy';
import Type from 'typebox';

// The first release runs this file too, so it may use only what that had.

export const TENANTS = { acme: 'column', bolt: 'schema', cork: 'database' } as const;

class Initial extends Migration {
  override name = '0001-initial';

  up(): void {
    this.addSql(`
      create table entry (tenant_id text not null default leasehold.current_tenant(),
        id uuid not null default leasehold.new_id(), "order" text not null, what text not null, release text not null,
        transaction text not null default pg_current_xact_id(), primary key (tenant_id, id));
      call leasehold.protect('entry', 'tenant_id');`);
  }
}

const Order = Type.Object({ order: Type.String(), inStock: Type.Boolean() });
const command = (name: string) => defineCommand({ context: 'bank', name, version: 1, schema: Order, refusals: ['no'] });
const [Pay, Refund, Ship] = [command('pay'), command('refund'), command('ship')];

/** A shop and a bank, whose every write names the release that made it. */
export function market(release: string) {
  const enter = async (tx: Transaction, order: string, what: string) =>
    void (await tx.query('insert into entry ("order", what, release) values ($1, $2, $3)', [order, what, release]));

  const purchase = defineSaga({ name: 'purchase', version: 1, input: Order })
    .step('place', { run: ({ tx, input }) => enter(tx, input.order, 'placed') })
    .step('pay', { send: Pay, undo: Refund, timeout: '10m' })
    .step('ship', { send: Ship, timeout: '10m' })
    .onCompleted(({ tx, input }) => enter(tx, input.order, 'completed'));

  const service = (name: string, setUp: (context: ServiceContext) => void) =>
    defineService({
      name,
      migrations: [Initial],
      setup(context) {
        const { app, db, tenancy } = context;
        app.addHook('onReady', async () => {
          for (const [id, isolation] of Object.entries(TENANTS)) {
            if (!(await tenancy.tenants.get(id))) await tenancy.tenants.provision({ id, isolation });
          }
        });
        app.get('/entries', async () => (await db.query('select * from entry')).rows);
        setUp(context);
      },
    });

  return {
    shop: service('shop', ({ app, sagas }) => {
      sagas.register(purchase);
      app.post<{ Body: Type.Static<typeof Order>[] }>('/orders', ({ body }) =>
        Promise.all(body.map((order) => sagas.start(purchase, order, { id: order.order }))),
      );
    }),
    bank: service('bank', ({ sagas }) => {
      sagas.handle(Pay, ({ order }, { tx }) => enter(tx, order, 'paid'));
      sagas.handle(Refund, ({ order }, { tx }) => enter(tx, order, 'refunded'));
      sagas.handle(Ship, ({ order, inStock }, { tx }) => (inStock ? enter(tx, order, 'shipped') : refuse('no')));
    }),
  };
}
