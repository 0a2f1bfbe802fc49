import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { personForgotten } from 'leasehold/events';
import { defineCommand, defineEvent } from 'leasehold/messaging';
import { defineSaga } from 'leasehold/saga';
import { defineService, defineSetting } from 'leasehold/service';
import { p, requireScope, tenantEntity, withTenant } from 'leasehold/tenancy';
import Type from 'typebox';
import { afterAll, beforeAll, expect, vi } from 'vitest';
import { startPlatformWith } from '../../apps/control/test/platform.ts';
import { createGateway } from '../../apps/gateway/src/create-gateway.ts';
import { createProgram } from '../../tools/cli/src/create-program.ts';
import { api, eventually } from './api.ts';

const OrderId = Type.Object({ order: Type.String() });
const command = (name) => defineCommand({ context: 'bank', name, version: 1, schema: OrderId });
const [Charge, Notify] = [command('charge'), command('notify')];
const Noted = defineEvent({
  context: 'shop',
  name: 'noted',
  version: 1,
  schema: Type.Object({ key: Type.String(), text: Type.String() }),
  key: ({ key }) => key,
});
const greeting = defineSetting({
  name: 'greeting',
  description: 'A word.',
  schema: Type.String(),
  default: 'hello',
});

const Entry = tenantEntity({ name: 'Entry', properties: { kind: p.text(), text: p.text() } });
const common = { entities: [Entry], migrations: 'from-entities', settings: [greeting] };
const enter = (tx, kind, text) => tx.query('insert into entry (kind, text) values ($1, $2)', [kind, text]);

const placeOrder = defineSaga({ name: 'place-order', version: 1, input: OrderId })
  .step('note', { run: async ({ tx, input }) => void (await enter(tx, 'placed', input.order)) })
  .step('charge', { send: Charge, timeout: '10m' })
  .step('notify', { send: Notify, timeout: '10m' })
  .step('confirm', { run: async ({ tx, input }) => void (await enter(tx, 'confirmed', input.order)) });

const shop = defineService({
  ...common,
  name: 'shop',
  setup({ sagas, messaging }) {
    sagas.register(placeOrder);
    messaging.publishes(Noted, personForgotten('shop'));
  },
});

/** What the bank has told the world, and the notes that it fails on. */
export const outside = { calls: [], poison: new Set() };

const bank = defineService({
  ...common,
  name: 'bank',
  setup({ sagas, messaging }) {
    sagas.handle(Charge, async ({ order }, { tx }) => void (await enter(tx, 'charged', order)));
    sagas.handle(Notify, ({ order }) => void outside.calls.push(`${requireScope().tenant} ${order}`), {
      external: true,
    });
    messaging.subscribe(
      Noted,
      async ({ text }, _message, tx) => {
        if (outside.poison.has(text)) throw new Error('Not this one.');
        await enter(tx, 'noted', text);
      },
      { retries: 0 },
    );
    messaging.subscribe(personForgotten('shop'), ({ person }, _message, tx) => enter(tx, 'forgot', person));
  },
});

/** Control, the gateway, and by default a shop and a bank, in this process, for the tests of one file. */
export function useBackupWorld(services = [shop, bank], variables = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tenant backups '));
  let gateway;
  let orders = 0;

  beforeAll(async () => {
    Object.assign(world, await startPlatformWith(variables, ...services));
    const env = await world.platform.environment('gateway');
    gateway = await createGateway({ ...env, LEASEHOLD_SERVICES: `control=${world.url}` });
    world.gateway = await gateway.listen();
    world.api = api(world.gateway, world.operatorToken);
    await eventually(() => Promise.all(services.map(({ name }) => world.api.get(`/${name}/ops/topic-ends`))));
    vi.stubEnv('LEASEHOLD_URL', world.gateway);
    vi.stubEnv('LEASEHOLD_TOKEN', world.operatorToken);
  });
  afterAll(async () => {
    vi.unstubAllEnvs();
    await gateway?.stop();
    await world.platform?.close();
    rmSync(folder, { recursive: true });
  });

  const world = {
    file: (name) => join(folder, name),

    /** Runs `leasehold tenant` in this process, and gives its answer and what it drew. */
    async cli(...args) {
      using log = vi.spyOn(console, 'log').mockImplementation(() => {});
      using drawn = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
      const patient = args[0] === 'backup' && !args.includes('--max-pause') ? ['--max-pause', '8s'] : [];
      await createProgram().parseAsync(['tenant', ...args, ...patient, '--json'], { from: 'user' });
      return { ...JSON.parse(log.mock.calls.join('')), progress: drawn.mock.calls.map(([text]) => text).join('') };
    },

    async order(tenant) {
      const order = `order-${String(++orders).padStart(5, '0')}`;
      await withTenant(tenant, () => world.services.shop.sagas.start(placeOrder, { order }));
      return order;
    },

    note: (tenant, key, text) => withTenant(tenant, () => world.services.shop.outbox.publish(Noted, { key, text })),

    /** In the order in which they were written. */
    async entries(tenant, service, kind) {
      const sql = 'select text from entry where kind = $1 order by created_at, id';
      const { rows } = await withTenant(tenant, () => world.services[service].db.query(sql, [kind]));
      return rows.map(({ text }) => text);
    },

    /** Waits until each order that was placed is charged once, and no other is. */
    settled: (tenant, last = 'confirmed') =>
      eventually(async () => {
        const placed = (await world.entries(tenant, 'shop', 'placed')).sort();
        expect((await world.entries(tenant, 'bank', 'charged')).sort()).toEqual(placed);
        if (last === 'confirmed') expect((await world.entries(tenant, 'shop', last)).sort()).toEqual(placed);
        return placed;
      }),

    /** Keeps placing orders. `stop` gives those that were acknowledged. */
    keepOrdering(tenant, between = () => {}) {
      const placed = [];
      let going = true;
      const customer = (async () => {
        for (; going; await between()) placed.push(await world.order(tenant));
      })();
      return { placed, stop: () => ((going = false), customer.then(() => placed)) };
    },
  };
  return world;
}
