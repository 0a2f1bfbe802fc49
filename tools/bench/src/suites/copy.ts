import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createRouter } from 'leasehold/datasource';
import { findProgram } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { peakMib } from '../harness/peak-memory.ts';
import { startMysql } from './copy/start-mysql.ts';

const MAIN = join(import.meta.dirname, '../../../cli/src/main.ts');

const columns = (flag: string, time: string) => `(id bigint primary key, org_id int not null, sku varchar(40) not null,
  note text, price decimal(12,2) not null, stock int not null, active ${flag} not null, made_at ${time} not null)`;
const fill = (rows: number) => `
  create table item ${columns('tinyint(1)', 'datetime(3)')}; create table tenth like item; set cte_max_recursion_depth = ${rows};
  insert into item with recursive n (i) as (select 1 union all select i + 1 from n where i < ${rows})
    select i, i % 200, concat('SKU-', i), if(i % 5 = 0, null, concat('A cordless drill, in its case. ', left(sha2(i, 256), 32))), i % 99991 / 100,
      i % 1000, i % 2, '2024-01-01' + interval i * 1001000 microsecond from n;
  insert into tenth select * from item where id <= ${rows / 10}`;

/** What is written to a file, as it is written. */
async function* follow(file: string, writing: Promise<unknown>): AsyncGenerator<Buffer> {
  let isWritten = false;
  const written = writing.finally(() => (isWritten = true));
  written.catch(() => {});
  let handle;
  while (!(handle = await open(file).catch(() => undefined))) await (isWritten ? written : sleep(1));
  try {
    for (;;) {
      const isLast = isWritten;
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(2 ** 20));
      if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
      else if (isLast) return void (await written);
      else await sleep(1);
    }
  } finally {
    await handle.close();
  }
}

/** The whole command from MySQL to PostgreSQL, beside the server's own dump piped into COPY, and its memory at two sizes. */
export default async function copy(bench: Bench): Promise<void> {
  const rows = bench.size(1_500_000, 100_000);
  const [{ url, dumps }, { adminUrl }, psql] = await Promise.all([
    startMysql(bench),
    bench.postgres(),
    findProgram('psql'),
  ]);
  const router = createRouter({
    datasources: { from: { url }, to: { url: adminUrl } },
    primary: 'to',
    pool: { slowQuery: 0 },
  });
  bench.onEnd(() => router.close());
  const run = (datasource: string, sql: string) => router.at({ datasource }).session((session) => session.script(sql));
  await run('from', fill(rows));

  async function dumpIntoCopy(): Promise<void> {
    const file = join(dumps, 'item.tsv');
    const child = spawn(psql, ['-Xq', adminUrl, '-c', 'copy item from stdin'], {
      stdio: ['pipe', 'inherit', 'inherit'],
    });
    await Promise.all([
      once(child, 'close'),
      pipeline(follow(file, run('from', `select * from item into outfile '${file}'`)), child.stdin),
    ]);
    await rm(file);
  }

  /** Gives its peak memory, as last seen before it ended. */
  async function command(table: string): Promise<number> {
    const args = ['--conditions=source', MAIN, 'copy', url, adminUrl, '--tables', table, '--rename', `${table}=item`];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    let peak = 0;
    const watch = setInterval(() => {
      try {
        peak = peakMib(child.pid!);
      } catch {
        // It has ended.
      }
    }, 20);
    const [errors] = await Promise.all([text(child.stderr), once(child, 'close')]).finally(() => clearInterval(watch));
    if (child.exitCode !== 0) throw new Error(errors);
    return peak;
  }

  async function timed(count: number, work: () => Promise<unknown>): Promise<number> {
    await run('to', `drop table if exists item; create table item ${columns('boolean', 'timestamp(3)')}`);
    await run('to', 'checkpoint');
    const started = performance.now();
    await work();
    const seconds = (performance.now() - started) / 1000;
    const { rows: found } = await router.db.query<{ count: string }>('select count(*) from item');
    if (Number(found[0]!.count) !== count) throw new Error(`${found[0]!.count} of ${count} rows arrived.`);
    return count / seconds;
  }

  const peaks = { tenth: 0, all: 0 };
  await timed(rows / 10, async () => (peaks.tenth = await command('tenth')));
  await bench.compare({
    name: `${rows.toLocaleString('en')} rows from MySQL to PostgreSQL`,
    unit: 'rows/s',
    rounds: 3,
    contenders: {
      'a dump piped into COPY': { round: () => timed(rows, dumpIntoCopy) },
      'leasehold copy': {
        round: () => timed(rows, async () => (peaks.all = Math.max(peaks.all, await command('item')))),
      },
    },
    targets: { 'leasehold copy': 0.5 },
  });
  bench.figure(`Its peak memory for ${(rows / 10).toLocaleString('en')} rows`, peaks.tenth, 'MiB');
  bench.figure(`Its peak memory for ${rows.toLocaleString('en')} rows`, peaks.all, 'MiB');
  bench.figure('Its peak at ten times the rows', peaks.all / peaks.tenth, 'times', { atMost: 1.25 });
}
