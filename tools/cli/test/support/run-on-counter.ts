import { execFile } from 'node:child_process';
import { join } from 'node:path';
import type { TestPlatform } from 'leasehold/testing';

const MAIN = join(import.meta.dirname, '../../src/main.ts');
const SERVICE = join(import.meta.dirname, 'counter-service.ts');

/** Runs `leasehold` on the counter service's databases. */
export async function runOnCounter(platform: TestPlatform, ...args: string[]) {
  const env = { ...process.env, ...(await platform.environment('counter')) };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(
      process.execPath,
      ['--conditions=source', MAIN, ...args, '--service', SERVICE],
      { env },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}
