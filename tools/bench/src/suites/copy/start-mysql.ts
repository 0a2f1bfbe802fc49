import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram, freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';

/** A MySQL that holds all its rows in memory, and may write dumps into `dumps`. */
export async function startMysql(bench: Bench): Promise<{ url: string; dumps: string }> {
  const [command, port, folder] = await Promise.all([
    findProgram('mysqld'),
    freePort(),
    mkdtemp(join(tmpdir(), 'mysql-')),
  ]);
  bench.onEnd(() => rm(folder, { recursive: true }));
  const [password, dumps] = [randomBytes(16).toString('hex'), join(folder, 'dumps')];
  await mkdir(dumps);
  await writeFile(
    join(folder, 'init.sql'),
    `alter user root@localhost identified by '${password}';\ncreate database shop;\n`,
  );
  const common = [
    ...['--no-defaults', `--user=${userInfo().username}`, `--datadir=${folder}/data`, `--secure-file-priv=${dumps}`],
    ...['--skip-log-bin', '--performance-schema=off', '--innodb-flush-method=nosync', '--innodb-doublewrite=off'],
  ];
  await promisify(execFile)(command, [...common, '--initialize-insecure', `--init-file=${folder}/init.sql`]);
  const network = [`--port=${port}`, '--bind-address=127.0.0.1', `--socket=${folder}/socket`, '--mysqlx=off'];
  const args = [...common, ...network, '--innodb-buffer-pool-size=1G'];
  const server = await startProgram({ command, args, ready: /ready for connections/ });
  bench.onEnd(() => server.kill().then(() => server.stop()));
  return { url: `mysql://root:${password}@127.0.0.1:${port}/shop`, dumps };
}
