import { once } from 'node:events';
import { stackError } from './errors.ts';
import type { StackOptions } from './stack.ts';
import { startStack } from './start-stack.ts';
import { welcome } from './welcome.ts';

const setting = (variable: string) => process.env[variable]?.trim() || undefined;

function optionsFromEnvironment(): StackOptions {
  const port = setting('LEASEHOLD_PORT') ?? '8080';
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw stackError(
      'stack-option-invalid',
      `LEASEHOLD_PORT is "${port}". Set it to a number up to 65535, or to 0 for any free port.`,
    );
  }
  return {
    port: Number(port),
    dataDir: setting('LEASEHOLD_DATA_DIR') ?? '.data',
    postgresUrl: setting('LEASEHOLD_POSTGRES_URL'),
    kafka: setting('LEASEHOLD_KAFKA_BROKERS')
      ?.split(/[\s,]+/)
      .filter(Boolean),
  };
}

/** Runs the stack that the environment describes, and resolves when a signal has stopped it. */
export async function runInForeground(options: Pick<StackOptions, 'watch' | 'samples'>): Promise<void> {
  const began = Date.now();
  const print = (line: string) => console.log(`${((Date.now() - began) / 1000).toFixed(1).padStart(5)} s  ${line}`);
  const asked = new AbortController();
  const { signal } = asked;
  const interrupted = once(signal, 'abort').then(() => print('Stopping'));

  // One Ctrl-C arrives several times: from the terminal, from npm and from the bootstrap. `disconnect` is the
  // bootstrap's death. A closed terminal or pipe must not break off the shutdown.
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect']) process.on(event, () => asked.abort());
  process.stdout.on('error', () => {});
  const keepAlive = setInterval(() => {}, 60_000);

  try {
    const stack = await startStack({ ...optionsFromEnvironment(), ...options, signal, onProgress: print });
    console.log(await welcome(stack, signal));
    await interrupted;
    await stack.stop();
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    clearInterval(keepAlive);
    process.channel?.unref();
  }
  print('Stopped');
}
