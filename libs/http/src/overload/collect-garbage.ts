import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MIB } from './budgets.ts';

const ALLOWED_GARBAGE = 64 * MIB;
/** What was live at the last collection may have died since, so a stage's garbage is also estimated from its size. */
const COPIES = 4;
/** It also gives back the young generation, which large requests blow up to 128 MiB. It takes three times as long. */
const THOROUGH = { type: 'major', execution: 'sync', flavor: 'last-resort' } as const;

let collect: NodeJS.GCFunction | undefined;
/** The least that has been in use since the last collection. */
let live = Infinity;

/**
 * Collects garbage if much has gathered. One large request leaves ten times its size behind, and V8 lets a heap grow
 * to several times what is live: without this, batches that were worked on one at a time still took 1,000 MiB.
 */
export function collectGarbage(justHandled: number): void {
  const { used, spare } = measure();
  live = Math.min(live, used);
  // A collection takes time in proportion to what is live, so a large heap is allowed more.
  const allowed = Math.max(ALLOWED_GARBAGE, live / 4);
  const large = COPIES * justHandled >= allowed;
  if (!large && used - live < allowed) return;
  collectNow(large && spare > allowed / 2);
  live = measure().used;
}

/** Collects all garbage, and holds up the process meanwhile. */
export function collectNow(thorough = false): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as NodeJS.GCFunction;
  }
  if (thorough) collect(THOROUGH);
  else collect();
}

function measure(): { used: number; spare: number } {
  const { total_heap_size: total, used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return { used: heap + buffers, spare: total - heap };
}
