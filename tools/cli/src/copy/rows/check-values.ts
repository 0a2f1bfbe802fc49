import type { Job, Pair } from '../plan/match-columns.ts';
import { sourceRows, type Only, type Reader } from './job-rows.ts';

/** A dry run of one table. It gives a problem for each column with values that would be refused. */
export async function checkValues(source: Reader, job: Job, onBatch: (rows: number) => void, only?: Only) {
  const refused = new Map<Pair, { first: string; count: number }>();
  const batches = sourceRows(source, job, only, (pair, describe) => {
    if (!refused.has(pair)) refused.set(pair, { first: describe(), count: 0 });
    refused.get(pair)!.count++;
  });
  let rows = 0;
  for await (const batch of batches) {
    rows += batch.length;
    onBatch(batch.length);
  }
  return { rows, problems: [...refused.values()].map(({ first, count }) => `${first} It has ${count} such value(s).`) };
}
