import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, freePort, startProgram } from 'leasehold/testing';

/**
 * PgBouncer in transaction mode before the server of `url`, for roles that have its password. With one backend for each
 * database and role, whatever a client leaves behind meets the next.
 */
export async function startPooler(url: string, roles: string[], backends = 1) {
  const [server, port] = [new URL(url), await freePort()];
  const folder = await mkdtemp(join(tmpdir(), 'pgbouncer-'));
  const password = decodeURIComponent(server.password);
  await writeFile(join(folder, 'users'), roles.map((role) => `"${role}" "${password}"\n`).join(''));
  const settings = [
    '[databases]',
    `* = host=${server.hostname} port=${server.port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = scram-sha-256',
    'auth_file = users',
    'pool_mode = transaction',
    'max_client_conn = 500',
    'server_round_robin = 1',
    `default_pool_size = ${backends}`,
  ];
  await writeFile(join(folder, 'pgbouncer.ini'), `${settings.join('\n')}\n`);
  const command = await findProgram('pgbouncer');
  const pooler = await startProgram({ command, args: ['pgbouncer.ini'], cwd: folder, ready: port, unprivileged: true });
  return {
    url: Object.assign(server, { host: `127.0.0.1:${port}` }).href,
    /** Drops every connection, as a crash of the pooler does. */
    restart: () => pooler.kill().then(() => pooler.start()),
    async stop() {
      await pooler.kill();
      await pooler.stop();
      await rm(folder, { recursive: true });
    },
  };
}
