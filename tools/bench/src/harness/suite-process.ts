// Each suite has a process of its own, so that one's heap and compiled code cannot colour another's figures.
import { messageOf } from 'leasehold/core';
import { Bench, type Suite } from './bench.ts';

const [file = '', mode] = process.argv.slice(2);
const bench = new Bench(mode === 'quick');
process.once('disconnect', () => process.exit(1));

let error: string | undefined;
try {
  const suite = (await import(file)) as { default: Suite };
  await suite.default(bench);
} catch (failure) {
  console.error(failure);
  error = messageOf(failure);
}
await bench.end();
process.send?.({ results: bench.results, error }, () => process.exit(0));
