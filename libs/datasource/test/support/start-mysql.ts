import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram, freePort, startProgram } from 'leasehold/testing';
import { PASSWORD } from './rig.ts';

/** A MySQL with the databases `a` and `b`, and a user who may use only those. */
export async function startMysql() {
  const [command, port, folder] = await Promise.all([
    findProgram('mysqld'),
    freePort(),
    mkdtemp(join(tmpdir(), 'mysql-')),
  ]);
  const setUp = [
    `alter user root@localhost identified by '${PASSWORD}'`,
    `create user app identified by '${PASSWORD}'`,
    ...['a', 'b'].flatMap((name) => [
      `create database ${name}`,
      `create table ${name}.note (id int auto_increment primary key, body text)`,
      `grant all on ${name}.* to app`,
    ]),
  ];
  await writeFile(join(folder, 'init.sql'), setUp.map((sql) => `${sql};\n`).join(''));
  const common = [
    '--no-defaults',
    `--user=${userInfo().username}`,
    `--datadir=${folder}/data`,
    '--skip-log-bin',
    '--performance-schema=off',
    '--innodb-flush-method=nosync',
    '--innodb-doublewrite=off',
    '--innodb-redo-log-capacity=8M',
  ];
  await promisify(execFile)(command, [...common, '--initialize-insecure', `--init-file=${folder}/init.sql`]);
  const network = [`--port=${port}`, '--bind-address=127.0.0.1', `--socket=${folder}/socket`, '--mysqlx=off'];
  const server = await startProgram({ command, args: [...common, ...network], ready: /ready for connections/ });
  return {
    urlOf: (database) => `mysql://app:${PASSWORD}@127.0.0.1:${port}/${database}`,
    /** What signed the certificate that the server made for itself. */
    caFile: join(folder, 'data/ca.pem'),
    async stop() {
      await server.kill();
      await server.stop();
      await rm(folder, { recursive: true });
    },
  };
}
