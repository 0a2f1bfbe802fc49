import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { Argument, Command, Option } from 'commander';
import { formatReport } from './harness/format-report.ts';
import { publish } from './harness/publish.ts';
import type { SuiteReport } from './harness/result.ts';

const folder = new URL('suites/', import.meta.url);
const known = readdirSync(folder).flatMap((file) => (file.endsWith('.ts') ? [file.slice(0, -3)] : []));

const program = new Command('npm run bench --')
  .description('Runs benchmarks on servers of their own. It fails if a suite does, or if a full run misses a target.')
  .addArgument(new Argument('[suite...]', 'the default is all but the soak').choices(known))
  .option('--quick', 'small sizes and short rounds, to see that the suites work', false)
  .option('--json', 'print JSON in place of tables', false)
  .addOption(new Option('--rows <names>', 'only these rows of the overload suite, with commas').conflicts('publish'))
  .addOption(
    new Option('--publish', 'write the figures into docs/reference/performance.md').default(false).conflicts('quick'),
  )
  .parse();
const { quick, json, publish: publishes } = program.opts<{ quick: boolean; json: boolean; publish: boolean }>();
const { rows } = program.opts<{ rows?: string }>();

async function runSuite(suite: string): Promise<SuiteReport> {
  const args = [new URL(`${suite}.ts`, folder).href, quick ? 'quick' : 'full'];
  // That suite's process is the client, and V8's collection when it seems idle would count as a neighbour's wait.
  const flags = suite === 'overload' ? ['--no-memory-reducer'] : [];
  const child = fork(new URL('harness/suite-process.ts', import.meta.url), args, {
    execArgv: [...process.execArgv, '--expose-gc', ...flags],
    env: { ...process.env, LEASEHOLD_BENCH_ROWS: rows },
    // Whatever a suite prints stays out of the JSON.
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let report: SuiteReport = { suite, results: [], error: 'Its process ended before it reported.' };
  child.on('message', (message: Omit<SuiteReport, 'suite'>) => (report = { suite, ...message }));
  await once(child, 'close');
  return report;
}

const memory = Math.round(totalmem() / 2 ** 30);
const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory} GiB, Node ${process.version}`;
console.error(`${machine}${quick ? '. A quick run: its figures are rough.' : ''}`);

const suites: SuiteReport[] = [];
for (const suite of program.args.length > 0 ? program.args : known.filter((name) => name !== 'soak')) {
  console.error(`\nRunning ${suite}`);
  const report = await runSuite(suite);
  suites.push(report);
  if (!json) console.log(formatReport(report));
  if (publishes) await publish(machine, [report]);
}
if (json) console.log(JSON.stringify({ machine, quick, suites }, null, 2));
const missed = !quick && suites.some(({ results }) => results.some(({ met }) => met === false));
process.exitCode = missed || suites.some(({ error }) => error !== undefined) ? 1 : 0;
