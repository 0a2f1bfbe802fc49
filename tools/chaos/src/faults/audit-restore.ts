import { readEvents } from '../inspection/gather-evidence.ts';
import { persist } from '../persist.ts';
import type { Shop } from '../workload/ledger.ts';
import { windBack, type Lost, type Span } from '../workload/wind-back.ts';
import type { Scene } from './fault.ts';

/** Runs a backup, and says when it began and ended. */
export async function timed<T>(backUp: () => Promise<T>): Promise<Span & { result: T }> {
  const began = performance.now();
  const result = await backUp();
  return { began, ended: performance.now(), result };
}

/** Checks what a restore has left of a shop whose customers are held, and brings its ledger into line. */
export async function auditRestore({ stack, signal, note }: Scene, shop: Shop, backup: Span): Promise<Lost> {
  const events = await persist('reading what was restored', signal, () =>
    Promise.all((['rentals', 'billing'] as const).map((service) => readEvents(stack, service, shop.tenant))),
  );
  shop.webhooks.undone.push({ began: backup.began, ended: performance.now() });
  const { lost, violations } = windBack(shop, backup, events.flat());
  note('restores', violations);
  return lost;
}

/** As `auditRestore`. The customers then send again what was lost. Resolves to how many requests those are. */
export async function auditAndResend(scene: Scene, index: number, backup: Span): Promise<number> {
  const lost = await auditRestore(scene, scene.shops[index]!, backup);
  scene.customers.sendAgain(index, lost);
  return lost.bookings.length + lost.deposits.length;
}
