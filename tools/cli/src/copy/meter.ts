import type { CopyOptions } from './copy-options.ts';
import type { Job } from './plan/match-columns.ts';
import { shown } from './table.ts';

/** Gives the function that counts the rows of one pass over a table. */
export type Meter = (doing: string, job: Job) => (rows: number) => void;

/** Progress towards `total` rows. */
export function meterOf({ onProgress }: CopyOptions, total: number): Meter {
  let done = 0;
  return (doing, job) => (rows) => onProgress?.((done += rows), total, `${doing} ${shown(job.from.name)}`);
}
