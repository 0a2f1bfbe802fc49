import { crud } from 'leasehold/crud';
import { defineChangeEvent, defineEvent } from 'leasehold/messaging';
import type { ServiceContext, WebhookOptions } from 'leasehold/service';
import { p, tenantEntity } from 'leasehold/tenancy';
import Type from 'typebox';

// What the depot's user added with the third release. It has to keep working, so never change it.

const BinChanged = defineChangeEvent({
  context: 'depot',
  name: 'bin-changed',
  version: 1,
  fields: { label: Type.String(), stock: Type.Integer() },
});

/** Its history is kept for as long as is allowed, since a data set only gets older. */
export const Bin = tenantEntity({
  name: 'Bin',
  properties: { label: p.text(), stock: p.integer(), pin: p.text() },
  history: { omit: ['pin'], retention: '36500d' },
  publish: BinChanged,
});

/** What the subscription and the schedule have done. */
const Memo = tenantEntity({ name: 'Memo', properties: { what: p.text() } });

/** The entities that the yard adds. */
export const yardEntities = [Bin, Memo];

/** The event that is offered as a webhook. */
export const Loaded = defineEvent({
  context: 'depot',
  name: 'loaded',
  version: 1,
  schema: Type.Object({ van: Type.String() }),
});

/** The longest retention, for the same reason as the history's. */
export const yardWebhooks: WebhookOptions = { types: [Loaded], retention: '3650d' };

/** The schedule's name. Its one occurrence is far off, so what it has done does not depend on the day of the test. */
export const STOCKTAKE = 'stocktake';

/** Adds the yard's routes, subscription and schedule. */
export async function setUpYard({ app, tenancy, db, messaging, schedules }: ServiceContext): Promise<void> {
  const note = async (what: string) => void (await db.query('insert into memo (what) values ($1)', [what]));
  await app.register(crud, { tenancy, prefix: '/yard', roles: ['admin'], verbs: ['read', 'history'], models: [Bin] });
  messaging.publishes(Loaded);
  messaging.subscribe(BinChanged, ({ action, after }) => note(`${action} ${after?.label} ${after?.stock}`));
  schedules.add({ name: STOCKTAKE, cron: '0 0 0 1 6 * 2089' }, ({ manual, localDate }) =>
    note(`stocktake ${manual ? 'on request' : localDate}`),
  );
}
