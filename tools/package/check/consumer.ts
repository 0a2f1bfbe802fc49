import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';

// What npm and the test runner have set for this checkout must not reach the other project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST|NODE_ENV$)/.test(name),
  ),
);

export function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env }, (error, stdout, stderr) =>
      error ? reject(new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`)) : resolve(stdout),
    );
  });
}

/** Someone else's empty project. */
export function createConsumer() {
  const folder = mkdtempSync(join(tmpdir(), 'their project '));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return {
    folder,
    install: (...specs: string[]) => run(folder, 'npm', 'install', '--no-audit', '--prefer-offline', ...specs),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

export async function expectMainJobToRun(folder: string): Promise<void> {
  const settings = {
    LEASEHOLD_PORT: '0',
    LEASEHOLD_DATA_DIR: '',
    LEASEHOLD_POSTGRES_URL: '',
    LEASEHOLD_KAFKA_BROKERS: '',
  };
  const up = spawn('npx', ['--no', 'leasehold', 'up'], { cwd: folder, env: { ...env, ...settings }, detached: true });
  let output = '';
  for (const stream of [up.stdout, up.stderr]) stream.on('data', (text) => (output += text));
  let running = true;
  const closed = once(up, 'close').then(() => (running = false));
  // To the whole group, as a terminal sends Ctrl-C.
  const interrupt = async () => void (running && process.kill(-up.pid!, 'SIGINT'), await closed);
  onTestFinished(interrupt);

  await expect.poll(() => !running || /^curl .*\n/m.test(output), { timeout: 240_000 }).toBe(true);
  expect(output).toContain('confirmed, 37.50 charged');
  expect(output).toContain('rejected (insufficient-funds)');
  const catalogue = await run(folder, 'sh', '-c', /^curl .*/m.exec(output)![0]);
  expect(JSON.parse(catalogue).items).toHaveLength(4);

  await interrupt();
  expect(output).toContain('Stopped');
  expect(existsSync(join(folder, '.data/stack.json'))).toBe(false);
}
