import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { persist } from '../persist.ts';
import type { Random } from '../random.ts';
import { decide } from '../workload/approvals.ts';
import { issueToken, openShop } from '../workload/open-shop.ts';
import { planOrders, type Order } from '../workload/plan-orders.ts';
import { auditAndResend, auditRestore, timed } from './audit-restore.ts';
import { ISOLATIONS, tenantAt, type FaultKind, type Scene } from './fault.ts';
import { remember } from './redeliver.ts';
import { runLeasehold } from './run-leasehold.ts';

const ORDERS = 10;
const TRAFFIC_MS = 1000;
const ONE_PATH_EACH = [
  '/inventory/admin/items',
  ...['/billing/accounts', '/rentals/bookings'].map((list) => `${list}/${randomUUID()}`),
];

/** The run's own orders are spread over all tenants, and too few would be this one's. */
function ordersFor(shop: number, random: Random, count = ORDERS): Order[] {
  return planOrders(random, count, 1).map((order) => ({ ...order, shop }));
}

/** Orders keep coming for as long as the backup takes, so that it finds sagas in flight. */
async function backUpUnderTraffic(scene: Scene, index: number, orders: readonly Order[]) {
  const file = join(scene.folder, `${randomUUID()}.backup`);
  const state = { over: false };
  const backingUp = persist('a backup', scene.signal, () =>
    timed(() => runLeasehold(scene, 'tenant', 'backup', tenantAt(index), file, '--max-pause', '8s')),
  ).finally(() => (state.over = true));
  const send = async () => {
    for (const order of orders) if (!state.over) await scene.customers.send([order], 200);
  };
  return { file, ...(await Promise.all([backingUp, send()]))[0] };
}

export const tenantFaults = {
  'recreate-tenant'(random, count) {
    const [index, isolation] = [random.between(0, count - 1), random.pick(ISOLATIONS)];
    const [before, during] = [ordersFor(index, random), ordersFor(index, random)];
    const tenant = tenantAt(index);
    return {
      description: `delete ${tenant}, and create its id again`,
      targets: [tenant],
      async inflict(scene) {
        const { stack, api, shops, customers, signal } = scene;
        const old = shops[index]!;
        const path = `/control/tenants/${tenant}`;
        await customers.send(before, TRAFFIC_MS);
        const deliverLate = await remember(scene, 1, tenant);
        const sending = customers.send(during, TRAFFIC_MS);
        // A token of the very second of the deletion.
        const lastToken = await issueToken(api, stack.operatorToken, tenant);
        old.deleted = true;
        await api.delete(stack.operatorToken, path);
        await persist('the deletion', signal, async () => {
          if ((await api.statusOf(stack.operatorToken, path)) !== 404) throw new Error('The tenant is still there.');
        });
        const opened = await openShop(api, stack.operatorToken, { tenant, isolation }, signal);
        shops[index] = await scene.receiver.register(api, opened);
        for (const resource of ONE_PATH_EACH) {
          const status = await api.statusOf(lastToken, resource);
          if (status !== 401 && status !== 403)
            scene.note('leftovers', [`${tenant}: A token of the tenant before it got ${status} for ${resource}`]);
        }
        await sending;
        return `${await deliverLate()} messages came late`;
      },
    };
  },

  'restore-tenant'(random, count) {
    const index = random.between(0, count - 1);
    const [during, after] = [ordersFor(index, random, 4 * ORDERS), ordersFor(index, random)];
    return {
      description: `back up ${tenantAt(index)}, and restore it over itself`,
      targets: [tenantAt(index)],
      async inflict(scene) {
        const backup = await backUpUnderTraffic(scene, index, during);
        await scene.customers.send(after, TRAFFIC_MS);
        const deliverLate = await remember(scene, 1, tenantAt(index));
        const undone = await scene.customers.holding([index], async () => {
          await persist('a restore', scene.signal, () =>
            runLeasehold(scene, 'tenant', 'restore', backup.file, '--replace'),
          );
          return auditAndResend(scene, index, backup);
        });
        return `${undone} requests undone, ${await deliverLate()} messages came late`;
      },
    };
  },

  'copy-tenant'(random, count) {
    const index = random.between(0, count - 1);
    const during = ordersFor(index, random, 4 * ORDERS);
    const tenant = `${tenantAt(index)}-copy-${random.between(0, 999_999)}`;
    return {
      description: `back up ${tenantAt(index)}, and restore it as ${tenant}`,
      targets: [tenantAt(index)],
      async inflict(scene) {
        const { stack, api, shops, signal } = scene;
        const backup = await backUpUnderTraffic(scene, index, during);
        const copiedAt = Date.now();
        await persist('a restore', signal, async () => {
          // A restore goes on without the command that began it.
          const progress = `/control/tenants/${tenant}/restore`;
          if ((await api.statusOf(stack.operatorToken, progress)) === 404)
            return runLeasehold(scene, 'tenant', 'restore', backup.file, '--as', tenant);
          const { state } = await api.get(stack.operatorToken, progress);
          if (state !== 'done') throw new Error(`It is ${String(state)}.`);
        });
        const original = await scene.customers.holding([index], async () => structuredClone(shops[index]!));
        const copy = { ...original, tenant, token: await issueToken(api, stack.operatorToken, tenant) };
        copy.lifetime.copiedAt = copiedAt;
        copy.webhooks.copiedAt = backup.ended;
        const { decisions } = await auditRestore(scene, copy, backup);
        for (const booking of decisions) await decide(api, copy, booking);
        shops.push(copy);
        return `${copy.bookings.length} of ${original.bookings.length} bookings`;
      },
    };
  },
} satisfies Record<string, FaultKind>;
