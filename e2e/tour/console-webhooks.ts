import { Webhook } from 'standardwebhooks';
import { expect, it } from 'vitest';
import { startReceiver } from '../../libs/service/test/support/receiver.ts';
import { eventually } from '../support/api.ts';
import { useConsole } from '../support/console.ts';
import { openShop } from '../support/shop.ts';
import { platform } from './platform.ts';

const ui = useConsole(platform);

it("shows why a tenant's endpoint is off, and sends it the booking that it missed", async () => {
  const [admin, receiver] = [await platform.createTenant('hooked', 'column'), await startReceiver(410)];
  const shop = await openShop(admin);
  const types = ['rentals.booking-confirmed', 'rentals.booking-cancelled'];
  const { secret } = await admin.post('/rentals/webhooks', { url: receiver.url, types });
  const { id } = await shop.book();

  await ui.open('/data/hooked/webhooks/rentals');
  await ui.page.getByLabel('Reason').fill('Ticket 4713');
  await ui.button('Enter hooked').click();
  await ui.link(receiver.url).click();
  await ui.see('it wants no more deliveries');
  await ui.picture('webhook-endpoint');
  receiver.answer = 200;
  await ui.act('Switch on', 'Switch it on');
  await ui.link('rentals.booking-confirmed').click();
  await ui.see(`"bookingId": "${id}"`);
  await ui.act('Send again', 'Send it again');
  await ui.see(/^Delivered$/);
  await ui.picture('webhook-delivery');

  await admin.post(`/rentals/bookings/${id}/cancel`);
  await eventually(() => expect(receiver.got).toHaveLength(3));
  expect(receiver.got.map(({ text, headers }) => new Webhook(secret).verify(text, headers))).toMatchObject(
    [types[0], ...types].map((type) => ({ type, data: { bookingId: id } })),
  );
});
