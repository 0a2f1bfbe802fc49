import { defineCommand, defineEvent } from 'leasehold/messaging';
import { defineSaga, refuse } from 'leasehold/saga';
import { defineService, type RunningService } from 'leasehold/service';
import { caller, p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { createProgram } from '../src/create-program.ts';

const schema = Type.Object({ order: Type.String() });
const command = (name: string) => defineCommand({ context: 'shop', name, version: 1, schema, refusals: ['no'] });
const [Pay, Refund, Ship, Wait] = [command('pay'), command('refund'), command('ship'), command('wait')];
const Label = defineCommand({ context: 'shop', name: 'label', version: 1, schema, result: schema });
const Noted = defineEvent({ context: 'shop', name: 'noted', version: 1, schema });

const quickly = { retriesUntilStuck: 1, backoff: { initial: 1, max: 1 } };
const named = (name: string) => defineSaga({ name, version: 1, input: schema });
const refunding = named('refunding')
  .step('pay', { send: Pay, undo: Refund, ...quickly })
  .step('ship', { send: Ship });
const labelling = named('labelling')
  .pointOfNoReturn()
  .step('label', { send: Label, ...quickly });
const waiting = named('waiting').step('wait', { send: { ...Wait, topic: 'nobody.commands' }, timeout: '1h' });

const Parcel = tenantEntity({
  name: 'Parcel',
  properties: { depot: p.text() },
  rules: { driver: { read: { depot: caller.attribute('depots') } } },
});
const [Count, Asked] = [command('count'), defineEvent({ context: 'shop', name: 'asked', version: 1, schema })];
const seen: Record<string, number> = {};
async function countParcels(where: string) {
  seen[where] = (await service.tenancy.db.query('select from parcel')).rowCount;
}
const counting = named('counting')
  .step('first', { run: () => countParcels('first step') })
  .step('count', { send: Count })
  .step('last', { run: () => countParcels('later step') });

const mended = new Set<string>();
const noted: string[] = [];
function failUnlessMended(data: { order: string }) {
  if (!mended.has(data.order)) throw new Error('out of order');
  return data;
}

let platform: TestPlatform;
let service: RunningService;
beforeAll(async () => {
  platform = await createTestPlatform({ LEASEHOLD_LOG_LEVEL: 'silent' });
  service = await platform.start(
    defineService({
      name: 'shop',
      entities: [Parcel],
      migrations: 'from-entities',
      setup({ sagas, messaging }) {
        sagas.register(refunding, labelling, waiting, counting);
        sagas.handle(Count, () => countParcels('command handler'));
        messaging.subscribe(Asked, () => countParcels('event handler'));
        sagas.handle(Pay, () => {});
        sagas.handle(Ship, () => refuse('no'));
        sagas.handle(Refund, (data) => void failUnlessMended(data));
        sagas.handle(Label, failUnlessMended);
        messaging.subscribe(Noted, (data) => noted.push(failUnlessMended(data).order), { retries: 0 });
      },
    }),
  );
  await service.tenancy.tenants.provision({ id: 'acme', isolation: 'column' });
  vi.stubEnv('LEASEHOLD_TOKEN', await platform.token({ subject: 'olga', roles: ['operator'], operator: true }));
  // The gateway's part, which is to take the service's name off the path.
  const { fetch } = globalThis;
  vi.stubGlobal('fetch', (url: string, request: RequestInit) => fetch(url.replace('/shop/', '/'), request));
});
afterAll(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  return platform.close();
});

async function cli(line: string, ...more: string[]): Promise<string> {
  using log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await createProgram().parseAsync([...line.split(' '), ...more, '--url', service.url], { from: 'user' });
  return log.mock.calls.join('\n');
}
const json = async (line: string, ...more: string[]) => JSON.parse(await cli(line, ...more, '--json'));
const until = <T>(check: () => T) => vi.waitFor(check, { timeout: 45_000, interval: 50 });
const reaches = (id: string, status: string) =>
  until(async () => expect(await json(`saga get shop ${id} --tenant acme`)).toMatchObject({ status }));
const start = (saga: typeof refunding | typeof labelling | typeof waiting, id: string) =>
  withTenant('acme', () => service.sagas.start(saga, { order: id }, { id }));

describe('leasehold saga', () => {
  it('shows a compensation that keeps failing as stuck, as does the metric, and retries it', async () => {
    await start(refunding, 'a/1');
    await reaches('a/1', 'stuck');
    expect(await cli('saga list shop --status stuck --name refunding')).toMatch(/acme +a\/1 +refunding +stuck/);
    expect(await cli('saga list shop --name labelling')).toBe('None.');
    expect(await (await fetch(`${service.url}/metrics`)).text()).toMatch(/sagas_stuck(\{.*\})? 1\n/);

    mended.add('a/1');
    expect(await cli('saga retry shop a/1 --tenant acme --note', 'Bank is back')).toMatch(
      /retried .* olga +Bank is back/,
    );
    await reaches('a/1', 'compensated');
  });

  it('resolves a stuck step with the result that it would have had', async () => {
    await start(labelling, 'b');
    await reaches('b', 'stuck');
    const resolve = (...more: string[]) => json('saga resolve shop b --tenant acme --step label', ...more);
    await expect(resolve()).rejects.toMatchObject({ code: 'saga-result-invalid', status: 400 });
    await expect(resolve('--result', '{order}')).rejects.toMatchObject({ code: 'cli-usage' });
    expect(await resolve('--result', '{"order":"7"}')).toMatchObject({
      status: 'completed',
      results: { label: { order: '7' } },
    });
  });

  it('aborts a running saga once, and only under its tenant', async () => {
    await start(waiting, 'c');
    await expect(cli('saga abort shop c')).rejects.toMatchObject({ code: 'saga-not-found', status: 404 });
    expect(await json('saga abort shop c --tenant acme')).toMatchObject({ failure: { kind: 'aborted' } });
    await expect(cli('saga abort shop c --tenant acme')).rejects.toMatchObject({ code: 'saga-operation-refused' });
  });
});

it('leasehold parked lists, shows, replays and discards', async () => {
  const publish = (order: string, key: string) =>
    withTenant('acme', () => service.outbox.publish(Noted, { order }, { key }));
  mended.add('behind');
  await publish('fixable', 'a');
  await publish('hopeless', 'b');
  await publish('behind', 'b');
  await until(async () => expect(await service.messaging.stats()).toMatchObject({ parked: 2, waiting: 1 }));
  const listed: { id: string; key: string }[] = await json('parked list shop --subscription shop.noted --tenant acme');
  const [fixable, hopeless] = ['a', 'b'].map((key) => listed.find((message) => message.key === key)!.id);
  expect(await cli('parked list shop --subscription other')).toBe('None.');
  expect(await cli(`parked get shop ${hopeless}`)).toMatch(/reason +out of order[^]*waiting +1[^]*"hopeless"/);

  mended.add('fixable');
  await cli(`parked replay shop ${fixable}`);
  await until(() => expect(noted).toEqual(['fixable']));
  await expect(cli(`parked discard shop ${hopeless}`)).rejects.toMatchObject({ code: 'cli-usage' });
  await cli(`parked discard shop ${hopeless} --yes`);
  await until(() => expect(noted).toEqual(['fixable', 'behind']));
  await expect(cli(`parked replay shop ${hopeless}`)).rejects.toMatchObject({ code: 'parked-message-not-found' });
});

describe('under row rules', () => {
  const id = crypto.randomUUID();
  beforeAll(() =>
    service.tenancy.actAs('acme', { reason: 'A test' }, () =>
      service.tenancy.db.query(`insert into parcel (id, depot) values ($1, 'north'), (gen_random_uuid(), 'south')`, [
        id,
      ]),
    ),
  );

  it('handlers and saga steps see all rows, whoever set them off', async () => {
    const driver = { subject: 'dan', roles: ['driver'], attributes: { depots: ['north'] } };
    const work = async () => {
      await service.sagas.start(counting, { order: 'd' });
      await service.outbox.publish(Asked, { order: 'd' });
      await countParcels('sender');
    };
    await withTenant('acme', () => service.tenancy.db.transaction(work), { caller: driver });
    await until(() =>
      expect(seen).toEqual({ sender: 1, 'first step': 2, 'command handler': 2, 'later step': 2, 'event handler': 2 }),
    );
  });

  it('leasehold why judges a row by the roles and attributes that it is given', async () => {
    const why = `why shop parcel ${id} --tenant acme --subject dan --roles driver --reason test --attributes`;
    expect(await json(why, '{"depots":["north"]}')).toMatchObject({ exists: true, visible: true });
    expect(await cli(why, '{"depots":["south"]}')).toMatch(/The role "driver" needs depot[^]*driver +read/);
    await expect(cli(why, '["north"]')).rejects.toThrow(/object/);
  });
});

it('leasehold token create sends control the attributes', async () => {
  // No spy: a later file's `restoreAllMocks` would put this file's stub back.
  const [{ fetch }, control] = [globalThis, vi.fn().mockResolvedValue(Response.json({ token: 'signed' }))];
  vi.stubGlobal('fetch', control);
  onTestFinished(() => void vi.stubGlobal('fetch', fetch));
  expect(await cli('token create acme --subject dan --roles driver --attributes {"depots":["north",7]}')).toBe(
    'signed',
  );
  expect(JSON.parse(control.mock.calls[0][1].body).attributes).toEqual({ depots: ['north', 7] });
});

it.each(['GET /ops/sagas', 'POST /ops/sagas/a/abort', 'GET /ops/parked', 'DELETE /ops/parked/1'])(
  "%s is refused to a tenant's token, whatever its roles",
  async (route) => {
    const [method, path] = route.split(' ');
    const token = await platform.token({ subject: 'eve', tenant: 'acme', roles: ['admin', 'operator'] });
    const { status } = await fetch(service.url + path, { method, headers: { authorization: `Bearer ${token}` } });
    expect(status).toBe(403);
  },
);
