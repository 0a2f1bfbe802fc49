import { defaultLogger } from 'leasehold/core';
import { kafkaBroker } from 'leasehold/messaging';
import pg from 'pg';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { eventually } from '../support/api.ts';
import { useConsole } from '../support/console.ts';
import { openShop } from '../support/shop.ts';
import { platform } from './platform.ts';

const ui = useConsole(platform);
const { button, link, see } = ui;
let admin, shop, rentals;

beforeAll(async () => {
  admin = await platform.createTenant('piper', 'schema');
  shop = await openShop(admin);
  rentals = new pg.Client(platform.adminUrlOf('rentals'));
  await rentals.on('error', () => {}).connect();
});
afterAll(() => rentals?.end());

async function search(id) {
  await ui.page.getByLabel('Find any id').fill(id);
  await ui.page.keyboard.press('Enter');
}
const expectFinds = (...expected) =>
  eventually(async () => {
    const rows = await ui.page.getByRole('group', { name: 'Finds' }).locator('tbody tr').allInnerTexts();
    expect(
      rows.map((row) =>
        row
          .split(/\s*\t\s*/)
          .slice(0, 2)
          .join(' '),
      ),
    ).toEqual(expected);
  });
const expectHead = (status, ...actions) => eventually(async () => expect(await ui.head()).toEqual({ status, actions }));

it("leads from a booking's id to its row, stream and saga, and from each to the others", async () => {
  const { id } = await admin.post('/rentals/bookings', shop.request, { 'x-request-id': 'Ticket-4712' });
  await shop.outcome(id);
  await eventually(() => admin.get(`/rentals/views/bookings/${id}`));
  expect((await platform.operator.get(`/rentals/ops/sagas?search=${id}`)).items).toMatchObject([{ id: `place-${id}` }]);

  await search(` "${id.toUpperCase()}" `);
  await expectFinds('Row Booking', 'Stream booking', 'Saga place-booking');
  await ui.picture('search');
  await link('place-booking').click();
  await expectFinds('Row Booking', 'Stream booking');
  await ui.picture('saga-related');
  await link(/^booking$/).click();
  await ui.page.getByLabel('Reason').fill('Ticket 4712');
  await button('Enter piper').click();
  await see('booking-confirmed');
  await expectFinds('Row Booking', 'Saga place-booking');
  await ui.page.getByRole('group', { name: 'Finds' }).getByRole('link', { name: 'Booking', exact: true }).click();
  await ui.page.getByRole('dialog').getByRole('link', { name: 'Its stream, sagas and messages' }).click();
  await expectFinds('Row Booking', 'Stream booking', 'Saga place-booking');

  await search('ticket-4712');
  await expectFinds('Stream account', 'Stream booking', 'Saga place-booking');
  await search(shop.item.id);
  await link('Item').waitFor();
  await search('PIPE');
  await link('piper').waitFor();
  await see('None has this id');
});

it('finds an id in every isolation, and only in the tenant that is named', async () => {
  for (const tenant of ['demo-column', 'demo-schema', 'demo-database']) {
    const [item] = (await (await platform.signIn(tenant)).get('/inventory/admin/items')).items;
    const find = (more = '') => platform.operator.get(`/inventory/ops/whereabouts?id=${item.id}${more}`);
    const { items, gaps } = await find();
    expect([items.filter(({ name }) => name === 'Item'), gaps]).toEqual([
      [{ tenant, kind: 'row', name: 'Item', key: [item.id] }],
      [],
    ]);
    expect(await find('&tenant=piper')).toEqual({ items: [], gaps: [] });
  }
  expect((await admin.send('GET', `/inventory/ops/whereabouts?id=${shop.item.id}`)).status).toBe(403);
});

/** Cancels a booking whose last step the database refuses, and spares the test the first ten attempts. */
async function stickCancellation(id) {
  await admin.post(`/rentals/bookings/${id}/cancel`);
  await eventually(async () => {
    const { rows } = await rentals.query(
      `update leasehold.sagas set state = regexp_replace(state::text, '"failures":[1-9]', '"failures":99')::json
       where id = $1 returning status`,
      [`cancel-${id}`],
    );
    expect(rows).toEqual([{ status: 'stuck' }]);
  });
}

it('leads from the overview to stuck sagas, offers no Abort for them, and retries one and resolves another', async () => {
  const [retried, resolved] = [await shop.book(), await shop.book()];
  await rentals.query(`alter table tenant_piper.lh_events add constraint jammed check (type <> 'booking-cancelled')`);
  await Promise.all([stickCancellation(retried.id), stickCancellation(resolved.id)]);
  await rentals.query('alter table tenant_piper.lh_events drop constraint jammed');

  await ui.section('Overview');
  await ui.page.locator(`main a[href$="${retried.id}"]`).getByText('A cancel-booking saga is stuck').click();
  await expectHead('Stuck', 'Resolve', 'Retry');
  await see('jammed');
  await ui.act('Retry', 'Retry saga');
  await expectHead('Completed');
  expect(await admin.get(`/rentals/bookings/${retried.id}`)).toMatchObject({ status: 'cancelled' });

  await rentals.query(
    `update leasehold.saga_history set entries = jsonb_set(entries::jsonb, '{0,at}', to_jsonb((entries->0->>'at')::bigint - 3725000))::json
     where revision = 1 and run = (select run from leasehold.sagas where id = $1)`,
    [`cancel-${resolved.id}`],
  );
  await ui.open('/sagas?tenant=piper&status=stuck');
  await link('cancel-booking').click();
  await button('Resolve').click();
  await ui.page.getByLabel('Note').fill('Closed by hand');
  await button('Resolve step').click();
  await expectHead('Completed');
  expect(await ui.page.locator('.timeline').innerText()).toMatch(
    /Resolved by hand by operator[^]*Closed by hand\s+\+1 h 2 min \d+ s/,
  );
  expect(await admin.get(`/rentals/bookings/${resolved.id}`)).toMatchObject({ status: 'cancelling' });
});

it('links a waiting message to its blocker and that to its saga, and says when a replay fails', async () => {
  const { id } = await shop.book();
  const saga = JSON.stringify({ saga: `place-${id}`, replyTo: 'rentals' });
  const { topicPrefix } = platform.stack;
  const kafka = kafkaBroker({ brokers: platform.stack.info().kafka, topicPrefix }).client('test', defaultLogger);
  const headers = {
    ce_specversion: '1.0',
    ce_source: 'rentals',
    ce_type: 'rentals.booking-confirmed',
    ce_tenant: 'piper',
  };
  await kafka.send('rentals.events', [
    { key: 'piper/k', value: '{broken', headers: { ...headers, ce_id: 'First', 'leasehold-saga': saga } },
    { key: 'piper/k', value: '{broken', headers: { ...headers, ce_id: 'Second' } },
  ]);
  await kafka.close();
  // Rentals reads the topic too, for its webhooks.
  const readers = ['inventory', 'rentals'];
  const held = async (text, service = 'inventory') =>
    (await platform.operator.get(`/${service}/ops/parked?search=${text}`)).items;
  for (const service of readers) {
    await eventually(async () =>
      expect(await held('K', service)).toMatchObject([{ state: 'parked' }, { state: 'waiting' }]),
    );
  }
  const inInventory = ui.page.getByRole('group', { name: 'Finds' }).locator('a[href*="/parked/inventory/"]');
  expect(await held(id)).toMatchObject([{ messageId: 'First' }]);

  await search('second');
  await inInventory.click();
  await expectHead('Waiting', 'Discard');
  await link('See the message that blocks it').click();
  await link(`place-${id}`).click();
  await inInventory.click();
  await ui.act('Replay', 'Replay message');
  await see('The replay failed, and the message is parked again.');
  await ui.picture('replay-failed');

  for (const service of readers) {
    for (const message of (await held('k', service)).reverse())
      await platform.operator.send('DELETE', `/${service}/ops/parked/${message.id}`);
  }
  await search('First');
  await see('Handled or discarded');
  await ui.open('/parked/inventory/987654');
  await see('inventory has no parked message with this id');
  expect(await ui.page.locator('main .notice.good').count()).toBe(0);
});

it('shows more of a long list of sagas on request', async () => {
  await rentals.query(`
    insert into leasehold.sagas (tenant_id, id, run, name, version, outline, status, input, state, revision)
    select 'piper', n || '-bulk', leasehold.new_id(), 'old', 1, '', 'completed', '{}', '{}', 1 from generate_series(1, 60) n`);
  await ui.open('/sagas?search=bulk');
  await see('50 shown');
  await button('Show more').click();
  await eventually(async () => expect(await ui.page.locator('main tbody tr').count()).toBe(60));
  expect(await button('Show more').count()).toBe(0);
});

it('offers no move to where the tenant is, and removes a datasource that was never used', async () => {
  await platform.operator.post('/control/datasources', { name: 'spare', url: platform.stack.adminUrl });
  await ui.open('/tenants/piper');
  await button('Move').click();
  const schema = ui.page.getByRole('radio', { name: /^Schema/ });
  expect([await schema.isDisabled(), await schema.isChecked()]).toEqual([true, false]);
  await ui.page.getByRole('dialog').getByLabel('Datasource').selectOption('spare');
  expect([await schema.isDisabled(), await schema.isChecked()]).toEqual([false, true]);
  await button('Cancel').click();

  await ui.section('Datasources');
  await button('Remove spare').click();
  await see('No service has made a database or a role there.');
  await button('Remove datasource').click();
  await see('spare is removed.');
});

it('shows no status and no action for a tenant that is gone, also after Back', async () => {
  await ui.open('/tenants/piper');
  await expectHead('Active', 'Move', 'Suspend', 'Delete');
  await ui.section('Tenants');
  await platform.operator.send('DELETE', '/control/tenants/piper');
  await eventually(async () =>
    expect((await platform.operator.send('GET', '/control/tenants/piper')).status).toBe(404),
  );
  await ui.page.goBack();
  await see('No tenant has the id "piper"');
  expect(await ui.head()).toEqual({ status: '', actions: [] });
  await ui.open('/tenants/piper/access');
  await see('No tenant has the id "piper"');
  expect(await button('Add member').count()).toBe(0);
});
