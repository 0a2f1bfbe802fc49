import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { testKafka } from 'leasehold/testing';
import pg from 'pg';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import type { StackInfo } from '#stack';
import { identify, isRunning } from '../src/data-folder/process-identity.ts';
import { createProject, PATIENTLY } from './fixture/project.ts';

const project = createProject(['gateway', 'control']);
afterAll(project.remove);

/** Runs the command as `npx leasehold up` does, with a PostgreSQL of its own. */
async function up(env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [resolve('tools/bootstrap/src/leasehold.mjs'), 'up', '--no-samples'], {
    cwd: project.root,
    env: {
      ...process.env,
      LEASEHOLD_PORT: '0',
      LEASEHOLD_DATA_DIR: '',
      LEASEHOLD_POSTGRES_URL: '',
      LEASEHOLD_KAFKA_BROKERS: (await testKafka()).brokers.join(),
      ...env,
    },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const exitCode = once(child, 'close').then(([code]) => code);
  onTestFinished(async () => void (child.kill(), await exitCode));
  const printed = (text: string) => expect.poll(() => output, PATIENTLY).toContain(text);
  return { child, exitCode, printed, output: () => output };
}

function processesOf({ services, servers }: StackInfo) {
  const pids = [...Object.values(services), servers.postgres].flatMap(({ pid }) => pid ?? []);
  return pids.map(identify);
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  return client;
}

const owner = (): number => JSON.parse(readFileSync(join(project.dataDir, 'stack.lock'), 'utf8')).owner.pid;

describe('leasehold up', { timeout: 180_000 }, () => {
  let firstDatabaseUrl: string;

  it('refuses a second start, brings PostgreSQL back, and leaves nothing after Ctrl-C', async () => {
    const first = await up();
    await first.printed('curl -H');
    firstDatabaseUrl = project.stackFile().services.control!.databaseUrl!;

    const second = await up();
    expect(await second.exitCode).toBe(1);
    expect(second.output()).toContain('already running');

    // A container has no pid.
    const { pid } = project.stackFile().servers.postgres;
    if (pid) {
      process.kill(pid, 'SIGKILL');
      await first.printed('PostgreSQL is back');
      expect(project.stackFile().servers.postgres.pid).not.toBe(pid);
    }
    await (await connect(firstDatabaseUrl)).end();

    const processes = processesOf(project.stackFile());
    first.child.kill('SIGINT');
    expect(await first.exitCode).toBe(0);
    expect(processes.filter(isRunning)).toEqual([]);
    expect(existsSync(join(project.dataDir, 'stack.json'))).toBe(false);
  });

  it('takes its processes with it after kill -9, and starts again on the same data', async () => {
    const first = await up();
    await first.printed('curl -H');
    const processes = processesOf(project.stackFile());
    process.kill(owner(), 'SIGKILL');
    await expect.poll(() => processes.filter(isRunning), PATIENTLY).toEqual([]);

    const second = await up();
    await second.printed('curl -H');
    expect(second.output()).toContain('did not stop cleanly');
    expect(project.stackFile().services.control!.databaseUrl).toBe(firstDatabaseUrl);

    const stack = identify(owner());
    second.child.kill('SIGKILL');
    await expect.poll(() => isRunning(stack), PATIENTLY).toBe(false);
    expect(existsSync(join(project.dataDir, 'stack.lock'))).toBe(false);
  });

  it('stops cleanly in the middle of its start', async () => {
    project.write('control', 'setInterval(() => {}, 1000)');
    const stack = await up();
    await stack.printed('gateway is ready');
    const { children } = JSON.parse(readFileSync(join(project.dataDir, 'stack.lock'), 'utf8'));
    stack.child.kill('SIGTERM');
    expect(await stack.exitCode).toBe(0);
    expect(children.filter(isRunning)).toEqual([]);
  });

  it('refuses a port that is no number', async () => {
    const stack = await up({ LEASEHOLD_PORT: '80a' });
    expect(await stack.exitCode).toBe(1);
    expect(stack.output()).toContain('LEASEHOLD_PORT is "80a"');
  });
});
