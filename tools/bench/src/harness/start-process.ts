import { join } from 'node:path';
import { freePort, startProgram } from 'leasehold/testing';
import type { Bench } from './bench.ts';

/** The gateway's program. */
export const GATEWAY = join(import.meta.dirname, '../../../../apps/gateway/src/main.ts');

/** Gives a function that starts a service's program on a free port, with these variables, until the suite ends. */
export function processStarter(bench: Bench, env: NodeJS.ProcessEnv) {
  return async (file: string, more: NodeJS.ProcessEnv = {}) => {
    const port = await freePort();
    const program = await startProgram({
      command: process.execPath,
      args: ['--conditions=source', file],
      env: { ...env, ...more, LEASEHOLD_SERVICE_PORT: `${port}` },
      ready: port,
    });
    bench.onEnd(() => program.stop());
    return Object.assign(program, { port, url: `http://127.0.0.1:${port}` });
  };
}
