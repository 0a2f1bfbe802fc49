import { ensureKafkaJars } from './kafka-jars.mjs';
import { outputOf, putFirstOnPath } from './programs.mjs';
import { say, SetupError } from './report.mjs';
import { ensureTool } from './tools.mjs';

const SERVERS = {
  async postgres() {
    putFirstOnPath(await ensureTool('postgresql'));
  },
  async kafka() {
    const java = await ensureTool('java');
    putFirstOnPath(java);
    await ensureKafkaJars(java);
  },
};

const hasDocker = () => outputOf('docker', ['info']) !== undefined;

/**
 * Makes sure that the named servers can be started, natively or else in containers. `instead` names the variables that
 * point at the user's own servers. With `optional`, a lack is only reported.
 */
export async function ensureServers(names, { instead, optional = false }) {
  if (names.length === 0) return;
  const chosen = process.env.LEASEHOLD_SERVERS?.trim().toLowerCase();
  if (chosen === 'containers') {
    if (hasDocker()) return;
    throw new SetupError('Containers need a running Docker engine, and "docker info" failed. Start Docker.');
  }

  const problems = [];
  for (const name of names) {
    await SERVERS[name]().catch((error) => {
      if (!(error instanceof SetupError)) throw error;
      problems.push(error.message);
    });
  }
  if (problems.length === 0) return;

  if (!chosen && hasDocker()) {
    say(`${problems.join('\n')}\nDocker is running, so the servers will run in containers.`);
    process.env.LEASEHOLD_SERVERS = 'containers';
  } else if (optional) {
    say(`${problems.join('\n')}\nTests that start a server of their own will fail.`);
  } else {
    const others = `Or start Docker, or set ${instead.join(' and ')} to servers of your own.`;
    throw new SetupError([...problems, others].join('\n'));
  }
}
