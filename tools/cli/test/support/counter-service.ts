import { defineProjection, defineStream } from 'leasehold/events';
import { defineService } from 'leasehold/service';
import { p, tenantEntity } from 'leasehold/tenancy';
import Type from 'typebox';

export const Clicks = defineStream({ name: 'clicks', events: { clicked: Type.Object({}) } });
const Counter = tenantEntity({ name: 'Counter', properties: { clicks: p.integer() } });

const counters = defineProjection({
  name: 'counters',
  entity: Counter,
  from: [Clicks],
  mode: 'inline',
  evolve: (row) => ({ clicks: (row?.clicks ?? 0) + 1 }),
});

export default defineService({
  name: 'counter',
  entities: [Counter],
  migrations: 'from-entities',
  setup: ({ events }) => events.register(counters),
});
