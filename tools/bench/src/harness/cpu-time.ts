import { readdirSync, readFileSync } from 'node:fs';

const MS_PER_TICK = 10;

/** The processor time of a process, and of the children that it has now or has had, as PostgreSQL's backends. */
export function cpuMs(pid: number): number {
  let ticks = 0;
  for (const name of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
    const fields = statOf(name);
    if (Number(name) === pid || fields[1] === pid) ticks += fields.slice(11, 15).reduce((sum, one) => sum + one, 0);
  }
  return ticks * MS_PER_TICK;
}

/** The fields after the program's name. A process that has just ended has none, and counts with its parent. */
function statOf(pid: string): number[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ').map(Number);
  } catch {
    return [];
  }
}
