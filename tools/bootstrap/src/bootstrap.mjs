import { join } from 'node:path';
import { relaySignals } from './children.mjs';
import { ensureKeycloak } from './keycloak.mjs';
import { ensureNodeModules } from './node-modules.mjs';
import { isCheckout, packageRoot, toolchain } from './places.mjs';
import { putFirstOnPath } from './programs.mjs';
import { say, SetupError } from './report.mjs';
import { ensureServers } from './servers.mjs';
import { ensureDeploymentPrograms, ensureProgram, ensureTestPrograms } from './test-programs.mjs';
import { ensureTool } from './tools.mjs';
import { ensureConsole } from './web-console.mjs';

const FOR_STACK = { postgres: 'LEASEHOLD_POSTGRES_URL', kafka: 'LEASEHOLD_KAFKA_BROKERS' };
const FOR_TESTS = ['LEASEHOLD_TEST_POSTGRES_URL', 'LEASEHOLD_TEST_KAFKA_BROKERS'];

const isSet = (variable) => Boolean(process.env[variable]?.trim());

/** What a command may need besides Node.js and the npm packages. */
export const NEEDS = {
  async stack() {
    const names = Object.keys(FOR_STACK).filter((name) => !isSet(FOR_STACK[name]));
    await ensureServers(names, { instead: names.map((name) => FOR_STACK[name]) });
    await ensureConsole();
  },
  servers: () => ensureServers(['postgres', 'kafka'], { instead: FOR_TESTS, optional: FOR_TESTS.every(isSet) }),
  async long() {
    await NEEDS.servers();
    await ensureProgram('pgbouncer');
    await ensureKeycloak();
  },
  async bench() {
    await NEEDS.servers();
    await ensureProgram('nginx');
  },
  async tests() {
    await NEEDS.servers();
    await ensureTestPrograms();
    // pg_dump refuses a server that is newer than itself, as the image's may be.
    if (process.env.LEASEHOLD_SERVERS?.trim().toLowerCase() === 'containers')
      putFirstOnPath(await ensureTool('pg_dump'));
    await ensureConsole();
  },
  deployment: ensureDeploymentPrograms,
};

/** Installs what is missing, puts it on PATH, and ends this process with the exit code of `command`. */
export async function bootstrap(need, command) {
  relaySignals();
  try {
    if (process.platform === 'win32') throw new SetupError('Leasehold runs on Linux and macOS. On Windows, use WSL 2.');
    const node = await ensureTool('node');
    putFirstOnPath(node);
    if (isCheckout) await ensureNodeModules(packageRoot);
    await need?.();
    // Again, because the folder of a server's programs may hold an older Node.js.
    putFirstOnPath(node);
    if (isCheckout) putFirstOnPath(join(packageRoot, 'node_modules/.bin'));
    process.env.LEASEHOLD_TOOLCHAIN_DIR = toolchain;
    // Most of a service's start goes on loading modules. Node.js does without a cache that it cannot write.
    process.env.NODE_COMPILE_CACHE ??= join(packageRoot, 'node_modules/.cache/node');
    process.exit(await command());
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    say(`\n${error.message}`);
    process.exit(1);
  }
}
