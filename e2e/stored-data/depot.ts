import { crud } from 'leasehold/crud';
import { defineDecider, defineProjection, defineStream, personal } from 'leasehold/events';
import { defineCommand, defineEvent } from 'leasehold/messaging';
import { defineSaga } from 'leasehold/saga';
import { defineService } from 'leasehold/service';
import { Migration, p, tenantEntity } from 'leasehold/tenancy';
import Type from 'typebox';

// A program as a user wrote it against the first release. It has to keep working, so never change it.

export const TENANTS = { acme: 'column', bolt: 'schema', cork: 'database' } as const;

const Crate = tenantEntity({ name: 'Crate', properties: { label: p.text(), price: p.decimal() } });
const Tally = tenantEntity({ name: 'Tally', properties: { visits: p.integer() } });

const table = (name: string, columns: string) => `
  create table "${name}" (
    tenant_id text not null default leasehold.current_tenant(), id uuid not null default leasehold.new_id(), ${columns},
    version int not null default 1,
    created_at timestamptz(3) not null default now(), created_by text default leasehold.current_actor(),
    updated_at timestamptz(3) not null default now(), updated_by text default leasehold.current_actor(),
    primary key (tenant_id, id));
  call leasehold.protect('"${name}"', 'tenant_id');
  call leasehold.stamp('"${name}"');`;

class Initial extends Migration {
  override name = '0001-initial';

  up(): void {
    this.addSql(table('crate', 'label text not null, price numeric not null'));
    this.addSql(table('tally', 'visits int not null'));
    this.addSql(table('effect', 'what text not null'));
  }
}

const Order = Type.Object({ id: Type.String() });
const about = { context: 'depot', version: 1, schema: Order, key: ({ id }: { id: string }) => id };
const Pack = defineCommand({ ...about, name: 'pack' });
const Ship = defineCommand({ ...about, name: 'ship' });
export const Noted = defineEvent({ ...about, name: 'noted' });

const patient = { timeout: '30000d', backoff: { initial: '20s', max: '20s' } } as const;
export const deliver = defineSaga({ name: 'deliver', version: 1, input: Order })
  .step('pack', { send: Pack, ...patient })
  .step('ship', { send: Ship, ...patient });

const Visits = defineStream({
  name: 'visits',
  events: { came: Type.Object({ name: personal(Type.String()) }) },
});

export const Guest = defineDecider({
  stream: Visits,
  initial: () => ({ names: [] as (string | null)[] }),
  evolve: ({ names }, { data }) => ({ names: [...names, data.name] }),
  decide: (name: string) => ({ type: 'came', data: { name } }),
  snapshot: { name: 'guest', version: 1, every: 2 },
});

export const tallies = defineProjection({
  name: 'tallies',
  entity: Tally,
  from: [Visits],
  mode: 'async',
  evolve: (row) => ({ visits: (row?.visits ?? 0) + 1 }),
});

export const depot = ({ canShip }: { canShip: boolean }) =>
  defineService({
    name: 'depot',
    entities: [Crate, Tally],
    migrations: [Initial],
    async setup({ app, tenancy, db, events, messaging, sagas }) {
      const record = async (what: string) => void (await db.query('insert into effect (what) values ($1)', [what]));
      await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Crate, Tally] });
      events.register(tallies);
      messaging.subscribe(Noted, ({ id }) => record(`noted ${id}`));
      sagas.register(deliver);
      sagas.handle(Pack, ({ id }) => record(`packed ${id}`));
      sagas.handle(Ship, ({ id }) => (canShip ? record(`shipped ${id}`) : Promise.reject(new Error('No van.'))));
    },
  });

export const CRATE_REQUEST = {
  method: 'POST',
  url: '/admin/crates',
  payload: { label: 'Zoë’s "best" \\ crate', price: '12345678901234567890.50' },
} as const;
