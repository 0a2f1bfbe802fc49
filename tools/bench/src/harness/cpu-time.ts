import { readFileSync } from 'node:fs';

const MS_PER_TICK = 10;

/** The processor time of a process, and of the children that it has now or has had, as PostgreSQL's backends. */
export function cpuMs(pid: number): number {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    const own = fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks) * MS_PER_TICK, 0);
    return children.reduce((sum, child) => sum + cpuMs(Number(child)), own);
  } catch (error) {
    // A child that has just ended counts with its parent.
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return 0;
    throw error;
  }
}
