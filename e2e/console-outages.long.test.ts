import { startTcpProxy } from 'leasehold/testing';
import pg from 'pg';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { eventually } from './support/api.ts';
import { useConsole } from './support/console.ts';
import { usePlatform } from './support/platform.ts';
import { openShop } from './support/shop.ts';

/** Within this, whatever is down has to be named. */
const NAMED_MS = 15_000;
/** Well under the time that a read may take before it is given up. */
const AT_ONCE_MS = 8000;

// With a broker of its own, which it may freeze.
const platform = usePlatform({ kafka: undefined });
const ui = useConsole(platform);
const { link, see } = ui;
let admin;

beforeAll(async () => {
  admin = await platform.createTenant('acme', 'column');
  await (await openShop(admin)).book();
});

function freeze(pid: number) {
  const thaw = () => void process.kill(pid, 'SIGCONT');
  onTestFinished(thaw);
  process.kill(pid, 'SIGSTOP');
  return thaw;
}

async function expectCalm() {
  await ui.section('Overview');
  await see('Nothing needs attention', 45_000);
}

it('names control when it hangs, leads to the cause, and still lists the sagas of the others', async () => {
  await expectCalm();
  const thaw = freeze(platform.stack.service('control').pid);
  await see('control is down', NAMED_MS);
  await ui.picture('control-down');
  expect(await ui.text()).not.toMatch(/Every service is up|gateway did not answer|Healthy/);
  await link(/control is down/).click();
  await see('It does not answer the gateway');
  await ui.open('/sagas');
  await link('place-booking').waitFor({ timeout: AT_ONCE_MS });
  await see('This list lacks control');
  thaw();
  await link('provision-tenant').waitFor();
});

it("shows the others' rows at once when billing hangs, and the truth about a tenant that is suspended then", async () => {
  await expectCalm();
  const thaw = freeze(platform.stack.service('billing').pid);
  await ui.section('Sagas');
  await link('place-booking').waitFor({ timeout: AT_ONCE_MS });
  await see('This list lacks billing', AT_ONCE_MS);
  await ui.section('Parked messages');
  await see('None in the services that answered', AT_ONCE_MS);
  await ui.open('/data/acme');
  await ui.button('Enter acme').waitFor({ timeout: AT_ONCE_MS });
  await see('This list lacks billing. billing is down.', NAMED_MS);

  await ui.open('/tenants/acme');
  await ui.act('Suspend', 'Suspend tenant');
  await see('It waits for billing. Its requests are refused already.');
  expect(await ui.head()).toEqual({ status: 'Suspending', actions: ['Move', 'Resume', 'Delete'] });
  expect((await admin.send('GET', '/inventory/admin/items')).status).toBe(403);
  await ui.picture('billing-down');
  await ui.act('Resume', 'Resume tenant');
  await see('It is resumed once the suspension has reached every service.');
  expect(await ui.head()).toMatchObject({ status: 'Changing' });
  thaw();
  await eventually(async () => expect(await ui.head()).toMatchObject({ status: 'Active' }));
  await eventually(() => admin.get('/inventory/admin/items'));
}, 120_000);

it('names a datasource that hangs, though no request goes to its tenant', async () => {
  const proxy = await startTcpProxy(platform.stack.adminUrl);
  await platform.operator.post('/control/datasources', { name: 'east', url: proxy.url });
  await platform.operator.post('/control/tenants', { id: 'far', isolation: 'column', datasource: 'east' });
  await platform.operator.settled('/control/tenants/far', 'provisioning');
  await expectCalm();
  proxy.stall();
  await see('The datasource east is sick', NAMED_MS);
  await see('It holds 1 tenant.');
  await ui.open('/tenants/far');
  await eventually(async () => expect(await ui.head()).toEqual({ status: 'Active', actions: ['Suspend', 'Delete'] }));
  proxy.restore();
  await ui.button('Move').waitFor();
}, 120_000);

it('offers to remove a datasource only once it is empty, and says which databases and roles stay', async () => {
  await ui.section('Datasources');
  await ui.button('Change URL of east').waitFor();
  expect(await ui.button('Remove east').count()).toBe(0);
  await platform.operator.send('DELETE', '/control/tenants/far');
  await ui.button('Remove east').click();
  const named = async (name) => (await ui.page.getByRole('group', { name }).innerText()).split('\n');
  await eventually(async () => expect(await named('Databases that stay')).toHaveLength(3));
  const [databases, roles] = [await named('Databases that stay'), await named('Roles that stay')];
  await ui.picture('remove-datasource');
  await ui.button('Remove datasource').click();
  await see('east is removed.');

  const server = new pg.Client(platform.stack.adminUrl);
  await server.connect();
  onTestFinished(() => server.end());
  expect(roles).toHaveLength(9);
  // Each of these fails if the name is wrong, and a role stays while it owns a database that was not named.
  for (const name of databases) await server.query(`drop database "${name}" with (force)`);
  await server.query(`drop role ${roles.map((name) => `"${name}"`).join()}`);
});

it('names Kafka when it hangs, once', async () => {
  await expectCalm();
  const thaw = freeze(platform.stack.kafka.pids[0]);
  await see('Kafka is down', NAMED_MS);
  await ui.picture('kafka-down');
  expect(await ui.page.getByText('Kafka is down').count()).toBe(1);
  thaw();
  await expectCalm();
}, 120_000);
