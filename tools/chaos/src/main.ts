import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommanderError } from 'commander';
import { messageOf } from 'leasehold/core';
import { readArguments } from './read-arguments.ts';
import { describeSeed, formatTable } from './report.ts';
import { runSeed, type SeedResult } from './run-seed.ts';

const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => interruption.abort(new Error('The run was interrupted.')));
}

// Freezing a broker needs its pid, which a container does not give.
process.env.LEASEHOLD_SERVERS = 'native';
// Brokers that live for minutes never earn back what Java's optimising compiler costs.
process.env.JAVA_TOOL_OPTIONS = `-XX:TieredStopAtLevel=1 ${process.env.JAVA_TOOL_OPTIONS ?? ''}`;

const folder = await mkdtemp(join(tmpdir(), 'leasehold-chaos-'));
const results: SeedResult[] = [];
try {
  const { seeds, options } = readArguments(process.argv.slice(2));
  for (const seed of seeds) {
    console.log(`Seed ${seed}: ${options.bookings} bookings and ${options.faults} faults`);
    const start = performance.now();
    const log = (line: string) =>
      console.log(`${((performance.now() - start) / 1000).toFixed(1).padStart(6)} s  ${line}`);
    const result = await runSeed(seed, { ...options, folder, interrupted: interruption.signal, log });
    interruption.signal.throwIfAborted();
    results.push(result);
    console.log(`${describeSeed(result)}\n`);
    if (result.violations.length > 0) process.exitCode = 1;
  }
} catch (error) {
  process.exitCode = error instanceof CommanderError ? error.exitCode : 1;
  if (!(error instanceof CommanderError)) console.error(messageOf(error));
} finally {
  await rm(folder, { recursive: true, force: true });
}
if (results.length > 0) console.log(formatTable(results));
