import pg from 'pg';
import { beforeAll, describe, expect, it } from 'vitest';
import { eventually } from '../support/api.ts';
import { useConsole } from '../support/console.ts';
import { platform } from './platform.ts';

const REASON = '請求の調査 100%';
const PARAGRAPHS = 'First paragraph.\n\nSecond paragraph.';
const ITEMS = '/inventory/admin/items';

const ui = useConsole(platform);
const { button, see } = ui;
const field = (label) => ui.page.getByRole('dialog').getByLabel(label, { exact: true });
const closed = () => ui.page.getByRole('dialog').waitFor({ state: 'detached' });
const confirm = async (name) => (await button(name).click(), closed());
const model = (path) => ui.page.locator(`a[href$="/models/inventory/${path}"]`).click();

/** The sentence beside a control that is marked as wrong. */
async function faultAt(label) {
  const control = ui.page.getByLabel(label, { exact: true }).and(ui.page.locator('[aria-invalid=true]'));
  return ui.page.locator(`[id="${await control.getAttribute('aria-describedby')}"]`).innerText();
}

async function enter(path) {
  await ui.open(`/data/typist/${path}`);
  await ui.page.getByLabel('Reason').fill(REASON);
  await button('Enter typist').click();
}

let admin;
const newItem = (name, more) =>
  admin.post(ITEMS, { sku: crypto.randomUUID(), name, dailyRate: '1', stock: 1, ...more });
beforeAll(async () => {
  admin = await platform.createTenant('typist', 'column');
  await ui.page.clock.install();
});

describe('rows', () => {
  it('keep line breaks, lose no digit, and are created once', async () => {
    await enter('models/inventory/admin/item');
    await see('This tenant has no item yet');
    await button('New item').click();
    for (const [label, text] of Object.entries({
      SKU: 'A-1',
      'Daily rate': '1',
      Stock: '9007199254740993',
      Notes: PARAGRAPHS,
    }))
      await field(label).fill(text);
    await field('Name').evaluate((input, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    }, 'Two\r\nlines');
    await button('Save').click();
    expect(await faultAt('Stock')).toBe('Stock has more digits than this field can keep.');
    await field('Stock').fill('1');
    await field('Specifications').fill('{"w":0.12345678901234567890123}');
    await button('Save').click();
    expect(await faultAt('Specifications')).toContain('0.12345678901234567890123, which would be rounded');
    await field('Specifications').fill('{"w":"0.12345678901234567890123","n":1.50e2}');
    await confirm('Save');
    const specifications = { w: '0.12345678901234567890123', n: 150 };
    expect((await admin.get(ITEMS)).items).toMatchObject([{ name: 'Two\nlines', notes: PARAGRAPHS, specifications }]);
  });

  it('show a long number that another writer has stored, digit for digit', async () => {
    const { id } = await newItem('Exact');
    const db = new pg.Client(platform.adminUrlOf('inventory'));
    await db.connect();
    await db
      .query(`update item set specifications = '{"n": 750000000000000001}' where id = $1`, [id])
      .finally(() => db.end());
    await enter(`models/inventory/admin/item?row=${id}`);
    expect(await field('Specifications').inputValue()).toContain('750000000000000001');
    await button('Cancel').click();
  });

  it('show what changed after a conflict, and take the typing again', async () => {
    const { id } = await newItem('Saw');
    await enter(`models/inventory/admin/item?row=${id}`);
    await field('Notes').fill('Mine');
    await admin.send('PATCH', `${ITEMS}/${id}`, { stock: 7, notes: 'Theirs' });
    await button('Save').click();
    await ui.page.getByRole('row', { name: 'Notes – Theirs Mine' }).waitFor();
    expect(await field('Stock').inputValue()).toBe('7');
    await ui.picture('conflict');
    await confirm('Save again');
    expect(await admin.get(`${ITEMS}/${id}`)).toMatchObject({ stock: 7, notes: 'Mine' });
  });

  it('are deleted only in the version that was shown, by an action that is in sight', async () => {
    const { id } = await newItem('Doomed', { notes: 'A long note. '.repeat(20) });
    await enter('models/inventory/admin/item');
    const { x, width } = await button('Delete Doomed').boundingBox();
    expect(x + width).toBeLessThan(1280);
    await ui.picture('rows-1280');
    await button('Delete Doomed').click();
    await admin.send('PATCH', `${ITEMS}/${id}`, { name: 'Spared' });
    await ui.page.clock.fastForward(10_000);
    await ui.page.locator('button.link', { hasText: 'Spared' }).waitFor();
    await button('Delete row').click();
    await ui.page.getByRole('row', { name: 'Name Doomed Spared', exact: true }).waitFor();
    expect((await admin.send('GET', `${ITEMS}/${id}`)).status).toBe(200);
    await confirm('Delete row');
    expect((await admin.send('GET', `${ITEMS}/${id}`)).status).toBe(404);
  });

  it('show who changed what, also after their deletion', async () => {
    const { id } = await newItem('Storied');
    await admin.send('PATCH', `${ITEMS}/${id}`, { dailyRate: '2.5' });
    await enter('models/inventory/admin/item');
    await button('History of Storied').click();
    const dialog = ui.page.getByRole('dialog');
    await dialog.getByRole('row', { name: 'Daily rate 1.00 2.50', exact: true }).waitFor();
    await ui.picture('row-history');
    await admin.send('DELETE', `${ITEMS}/${id}`);
    await ui.page.clock.fastForward(10_000);
    await dialog.getByRole('row', { name: 'Name Storied –', exact: true }).waitFor();
    expect(await dialog.locator('strong').allInnerTexts()).toEqual(['Created', 'Changed', 'Deleted']);
    await confirm('Close');
  });

  it('open by a blank name, name a far reference, and are not saved by Enter in a search', async () => {
    const names = Array.from({ length: 101 }, (_, at) => ({ name: `Category ${1000 + at}` }));
    const { items } = await admin.post('/inventory/admin/categories/batch', names);
    const { id } = await newItem('   ', { categoryId: items.at(-1).id });
    await enter('models/inventory/admin/item?row=0190abcd-0000-7000-8000-00000000000f');
    const topOf = async (locator) => (await locator.boundingBox()).y;
    expect(await topOf(button('Dismiss'))).toBeLessThan(await topOf(ui.page.locator('main table')));
    await button(`…${id.slice(-12)}`).click();
    const chosen = ui.page.locator('[data-field=categoryId] option:checked');
    await expect.poll(() => chosen.textContent(), { timeout: 30_000 }).toBe('Category 1100');
    await field('Stock').fill('5');
    const narrow = ui.page.getByLabel(/^Narrow the choices of Category/);
    await narrow.fill('1050');
    await narrow.press('Enter');
    await expect.poll(() => ui.page.locator('[data-field=categoryId] option').count(), { timeout: 30_000 }).toBe(3);
    await button('Cancel').click();
    expect(await admin.get(`${ITEMS}/${id}`)).toMatchObject({ stock: 1 });
  });

  it('are imported from a form that marks a bad option', async () => {
    await button('Import').click();
    await field('File').setInputFiles({ name: 'items.csv', mimeType: 'text/csv', buffer: Buffer.from('sku\nB-1') });
    await field('Time zone').fill('Mars/Olympus');
    await field('Time zone').press('Enter');
    expect(await faultAt('Time zone')).toContain('Europe/');
    await button('Cancel').click();
  });

  it("that are narrowed to the operator's own do not pass for all", async () => {
    await model('mechanic/job');
    await see('No job is shown to you here');
    expect(await ui.text()).toContain('only their own rows');
  });

  it('keep their form when the access runs out, or is revoked', async () => {
    await model('admin/supplier');
    await button('New supplier').click();
    await field('Name').fill('Typed in time');
    await ui.page.clock.fastForward('15:01');
    await see('Your access has run out');
    await ui.picture('lapsed');
    await button('Enter typist').click();
    await see('You are in typist again');
    await platform.operator.post('/control/revocations', { subject: 'operator:operator', tenant: 'typist' });
    await eventually(async () => {
      await ui.page.clock.fastForward(10_000);
      expect(await button('Enter typist').count()).toBe(1);
    });
    await button('Enter typist').click();
    await button('Enter typist').waitFor({ state: 'detached' });
    await confirm('Save');
    expect((await admin.get('/inventory/admin/suppliers')).items).toMatchObject([{ name: 'Typed in time' }]);
  });
});

describe('settings', () => {
  const valuesOf = async (name) =>
    (await platform.operator.get('/control/settings')).items.find((each) => each.name === name).values;

  it('refuse a value that locks the operator out, at its field', async () => {
    await ui.open('/settings/gateway.routes');
    await button('Set a value').click();
    await button('Add Entry').click();
    await field('Service').fill('inventory');
    await button('Save').click();
    expect(await faultAt('Entry 1')).toMatch(/^Entry 1 must not take \/control/);
    const value = { allow: { addresses: ['192.0.2.1'] } };
    expect((await platform.operator.send('PUT', '/control/settings/flow', { value })).body).toMatchObject({
      code: 'setting-locks-out',
      errors: [{ message: 'must include 127.0.0.1, your own address.' }],
    });
  });

  it('start from the value in force, ask for a unit, survive a conflict, and roll a first change back', async () => {
    const put = (layer, value) => platform.operator.send('PUT', `/control/settings/flow?${layer}`, { value });
    await platform.operator.send('PATCH', '/control/tenants/typist', { plan: 'typing' });
    await put('plan=typing', { rateLimits: { hot: { rate: 5000, period: 1000 } } });
    await ui.open('/settings/flow');
    await button('Set a value').click();
    await field('For tenant').fill('Typist');
    expect(await field('Period').inputValue()).toBe('1000ms');
    await field('Period').fill('60');
    await button('Save').click();
    expect(await faultAt('Period')).toBe(
      'Period must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d.',
    );
    expect(await ui.page.getByRole('alert').count()).toBe(1);
    await ui.picture('period');
    await button('JSON').click();
    await field('Value as JSON').fill('{"rateLimits":{"hot":{"rate":5000,"period":60}}}');
    await button('Save').click();
    expect(await faultAt('Value as JSON')).toContain('rateLimits.hot.period needs a unit');
    await button('Form').click();
    await field('Period').fill('60s');
    await put('tenant=typist', { concurrency: 99 });
    await button('Save').click();
    await see('"concurrency": 99');
    await confirm('Save again');
    const [ofPlan, own] = ['plan', 'tenant'].map(
      (part) => async () => (await valuesOf('flow')).find((value) => value[part]?.startsWith('typi')),
    );
    expect(await own()).toMatchObject({ value: { rateLimits: { hot: { rate: 5000, period: '60s' } } } });

    await button(`Roll back the change of version ${(await ofPlan()).version}`).waitFor();
    await ui.picture('history');
    await ui.act(`Roll back the change of version ${(await ofPlan()).version}`, 'Roll back');
    expect(await ofPlan()).toBeUndefined();
    await ui.act('Remove the value for tenant typist', 'Remove value');
    expect(await own()).toBeUndefined();
  });
});

describe('other forms', () => {
  it('mark the field at fault, send once on a double click, and undo nobody', async () => {
    await ui.open('/tenants/typist');
    await button('Edit profile').click();
    await field('Domains').fill('typist.test, http://nope');
    await button('Save profile').click();
    expect(await faultAt('Domains')).toMatch(/^Domains: entry 2 must be a host name/);

    await ui.open('/tenants/typist/access');
    await button('New API key').click();
    await field('Name').fill('Till');
    await field('Expires in').fill('60');
    await button('Create API key').click();
    expect(await faultAt('Expires in')).toContain('a number and a unit');
    await field('Expires in').fill('60d');
    await button('Create API key').evaluate((element) => [element.click(), element.click()]);
    await closed();
    expect((await platform.operator.get('/control/tenants/typist/api-keys')).items).toHaveLength(1);

    const members = '/control/tenants/typist/members';
    await platform.operator.send('PUT', `${members}/bo`, { roles: ['client', 'branch'] });
    await button('Add member').click();
    await field('Subject').fill('bo');
    await button('Save member').click();
    expect(await faultAt('Subject')).toContain('is a member already');
    await button('Cancel').click();
    await button('Edit bo').click();
    await platform.operator.send('PUT', `${members}/bo`, { roles: ['client'] });
    await field('Email').fill('bo');
    await button('Save member').click();
    expect(await faultAt('Email')).toBe('Email must be an email address.');
    await field('Email').fill('bo@typist.test');
    await confirm('Save member');
    expect((await platform.operator.get(members)).items).toMatchObject([
      { roles: ['client'], email: 'bo@typist.test' },
    ]);
  });

  it("outlive the operator's own token", async () => {
    await button('Add member').click();
    await field('Subject').fill('cy');
    const expired = { status: 401, code: 'token-expired', detail: 'The token has expired. Get a new one.' };
    const answer = { status: 401, contentType: 'application/problem+json', json: expired };
    await ui.page.route('**/members/cy', (route) => route.fulfill(answer), { times: 1 });
    await button('Save member').click();
    await field('Operator’s token').fill(platform.stack.operatorToken);
    await button('Sign in').click();
    await see('You can go on');
    await confirm('Save member');
    await button('Edit cy').waitFor();
  });
});

it('searches the audit log, which has reasons as they were typed, refusals and instants', async () => {
  await enter('streams/billing');
  await see('No event streams');
  await eventually(async () =>
    expect((await platform.operator.get('/control/audit?tenant=typist&action=streams.list')).items).toMatchObject([
      { details: { reason: REASON } },
    ]),
  );
  await ui.section('Audit log');
  await ui.page.getByLabel('Who').fill('PERA');
  await ui.page.getByLabel('Tenant’s id').fill('typist');
  for (const action of ['streams.list', 'operation.refused', 'setting.remove'])
    await ui.page.getByLabel('Action', { exact: true }).selectOption(action);
  const actions = async () => [...new Set(await ui.page.locator('main td code').allInnerTexts())].sort();
  await eventually(async () =>
    expect(await actions()).toEqual(['operation.refused', 'setting.remove', 'streams.list']),
  );
  await see(REASON);
  const [day] = /^\d{4}-\d\d-\d\d(?= \d\d:\d\d:\d\d)/.exec(await ui.page.locator('main td time').first().innerText());
  await ui.page.getByLabel('To', { exact: true }).fill(day);
  await see(REASON);
  await ui.picture('audit-search');
  await ui.page.getByLabel('From', { exact: true }).fill('2999-01-01');
  await see('No entry matches');
});

it('refuses a sign-in in one sentence beside the field', async () => {
  await button('Sign out').click();
  for (const [token, words] of [
    ['a b!', 'That is not a token: check that all of it was copied, and nothing else.'],
    [platform.stack.operatorToken.slice(0, -9), 'This token is not one of this platform, or was not copied whole.'],
    [admin.token, "The console needs an operator's token, and this one is not."],
  ]) {
    await ui.page.getByLabel('Operator’s token').fill(token);
    await button('Sign in').click();
    await see(words);
    expect(await faultAt('Operator’s token')).toBe(words);
  }
});
