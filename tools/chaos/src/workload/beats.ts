import { mkdir, mkdtemp, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from 'leasehold/core';
import type { Scene } from '../faults/fault.ts';
import { SERVICES } from '../inspection/databases.ts';
import { persist } from '../persist.ts';
import { BEAT } from './ledger.ts';

const EXAMPLE = fileURLToPath(new URL('../../../../apps', import.meta.url));
const INVENTORY = fileURLToPath(new URL('beating-inventory.ts', import.meta.url));
const SCHEDULE = `/inventory/ops/schedules/${BEAT.name}`;

/** Makes a folder of apps for the stack: the example, with an inventory whose schedule is frequent enough to meet faults. */
export async function appsWithBeats(folder: string): Promise<string> {
  const apps = await mkdtemp(join(folder, 'apps-'));
  for (const name of SERVICES) {
    await mkdir(join(apps, name, 'src'), { recursive: true });
    for (const file of ['main.ts', 'service.ts']) {
      const source = name === 'inventory' && file === 'main.ts' ? INVENTORY : join(EXAMPLE, name, 'src', file);
      await symlink(source, join(apps, name, 'src', file));
    }
  }
  return apps;
}

/** Waits until every tenant's schedule has caught up with the present, and pauses it, so that the stack can come to rest. */
export async function stopBeats({ stack, api, shops, signal }: Scene): Promise<string[]> {
  const owedUntil = Date.now();
  const owed = shops.filter(({ lifetime }) => lifetime.copiedAt === undefined);
  for (const { lifetime } of owed) lifetime.owedUntil = owedUntil;
  try {
    for (const { tenant } of owed) {
      await persist(`the schedule of ${tenant}`, signal, async () => {
        const { nextRunAt } = await api.get(stack.operatorToken, `${SCHEDULE}?tenant=${tenant}`);
        if (!(Date.parse(String(nextRunAt)) > owedUntil)) throw new Error(`Its next run is at ${String(nextRunAt)}.`);
      });
    }
    await api.post(stack.operatorToken, `${SCHEDULE}/pause`);
    return [];
  } catch (error) {
    return [messageOf(error)];
  }
}
