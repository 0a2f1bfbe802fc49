import type { Job } from '../plan/match-columns.ts';
import { shown, type Row } from '../table.ts';
import { Checksum } from './checksum.ts';
import { describeRow } from './convert-rows.ts';
import { sumOfTarget, targetRows, type Batches, type Only, type Reader } from './job-rows.ts';

const BUCKETS = 2 ** 16;

/** Both sides of a table. */
export interface Sides {
  readonly job: Job;
  /** Reads the source anew. */
  readonly source: () => Batches;
  readonly target: Reader;
  readonly only?: Only;
}

/** Reads the target back, and says how it differs from the source, whose checksum is `expected`. Undefined if it does not. */
export async function differenceOf(sides: Sides, expected: Checksum, onBatch: (rows: number) => void) {
  const { job } = sides;
  const found = await sumOfTarget(sides.target, job, sides.only, onBatch);
  if (found.equals(expected)) return undefined;
  const example = await findDifferingRow(sides);
  return (
    `${shown(job.from.name)} has ${expected.rows} row(s) with the checksum ${expected.text} in the source, and ` +
    `${shown(job.to.name)} has ${found.rows} with ${found.text} in the target.${example ? ` One difference is in ${example}.` : ''}`
  );
}

/** Sorts the rows' hashes into buckets, and then looks into one that does not add up, so that few rows are kept. */
async function findDifferingRow({ job, source, target, only }: Sides): Promise<string | undefined> {
  const hasher = new Checksum(job);
  async function eachRow(visit: (hash: number, sign: number, row: Row) => void): Promise<void> {
    for (const [batches, sign] of [
      [source, 1],
      [() => targetRows(target, job, only), -1],
    ] as const) {
      for await (const rows of batches()) for (const row of rows) visit(hasher.add(row), sign, row);
    }
  }
  const buckets = new Int32Array(BUCKETS);
  await eachRow((hash, sign) => void (buckets[hash % BUCKETS]! += sign * hash));
  const wrong = buckets.findIndex((sum) => sum !== 0);
  const rows = new Map<number, { surplus: number; name: string }>();
  await eachRow((hash, sign, row) => {
    if (hash % BUCKETS === wrong)
      rows.set(hash, { surplus: (rows.get(hash)?.surplus ?? 0) + sign, name: describeRow(job, row) });
  });
  return [...rows.values()].find(({ surplus }) => surplus !== 0)?.name;
}
