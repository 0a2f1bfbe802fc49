/** One operation. `worker` is below the concurrency, and `sequence` counts the calls of this round from 0. */
export type Operation = (worker: number, sequence: number) => Promise<unknown>;

/** Keeps `concurrency` operations under way for a time, and gives the operations per second. */
export async function drive(operation: Operation, concurrency: number, milliseconds: number): Promise<number> {
  const startedAt = performance.now();
  const failures: unknown[] = [];
  let count = 0;
  const work = async (worker: number) => {
    do await operation(worker, count++);
    while (failures.length === 0 && performance.now() - startedAt < milliseconds);
  };
  await Promise.all(Array.from({ length: concurrency }, (_, i) => work(i).catch((error) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
  return (count * 1000) / (performance.now() - startedAt);
}
