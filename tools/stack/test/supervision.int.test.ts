import { existsSync, statSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { freePort, testKafka, testPostgres } from 'leasehold/testing';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startStack, type Stack, type StackOptions } from '#stack';
import { ask, createProject, PATIENTLY } from './fixture/project.ts';

const project = createProject(['gateway', 'control', 'field-work']);
let given: StackOptions;

beforeAll(async () => {
  given = {
    appsDir: project.appsDir,
    postgresUrl: (await testPostgres()).adminUrl,
    kafka: (await testKafka()).brokers,
  };
});
afterAll(project.remove);

async function query(url: string, sql: string) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

describe('a stack on given servers', () => {
  const progress: string[] = [];
  let stack: Stack;

  beforeAll(async () => {
    stack = await startStack({
      ...given,
      instances: { 'field-work': 2 },
      watch: true,
      onProgress: (line) => progress.push(line),
    });
  });
  afterAll(() => stack.stop());

  it('runs the services that it finds, each with a restricted role and only the secrets that it needs', async () => {
    const { services } = stack.info();
    expect(Object.keys(services)).toEqual(['control', 'field-work', 'gateway']);
    expect(statSync(join(stack.dataDir, 'stack.json')).mode & 0o777).toBe(0o600);

    const [gateway, worker] = await Promise.all([ask(stack.url), ask(stack.service('field-work', 1).url)]);
    expect(gateway.env.LEASEHOLD_SERVICES!.match(/field-work=/g)).toHaveLength(2);
    expect(gateway.env).not.toHaveProperty('LEASEHOLD_DATABASE_URL');
    expect(worker.env).not.toHaveProperty('LEASEHOLD_SIGNING_KEY_FILE');
    expect(Object.values(worker.env)).not.toContain(given.postgresUrl);
    expect(worker.env.LEASEHOLD_TOPIC_PREFIX).toMatch(/^lh\w+\.$/);
    const role = await query(
      services['field-work']!.databaseUrl!,
      'select rolsuper from pg_roles where rolname = user',
    );
    expect(role).toEqual([{ rolsuper: false }]);
  });

  it('starts a service that dies again on the same port, but not one that it was told to kill', async () => {
    const [control, worker] = [stack.service('control'), stack.service('field-work')];
    const { pid } = stack.info().services.control!;
    await worker.kill();
    process.kill(pid!, 'SIGKILL');

    await expect.poll(() => stack.info().services.control!.pid, PATIENTLY).not.toBe(pid);
    expect(await ask(control.url)).toMatchObject({ greeting: 'control' });
    expect(worker.pid).toBeUndefined();
    await worker.start();
    expect(await ask(worker.url)).toMatchObject({ greeting: 'field-work' });
  });

  it('restarts a service whose source changes, and outlasts a change that is broken', async () => {
    const gateway = stack.service('gateway').pid;
    project.write('control', 'throw new Error("half-written")');
    await expect.poll(() => progress.join('\n'), PATIENTLY).toContain('half-written');
    project.write('control', `serve('mended')`);
    await expect.poll(() => ask(stack.service('control').url), PATIENTLY).toMatchObject({ greeting: 'mended' });
    expect(stack.service('gateway').pid).toBe(gateway);
  });

  it('leaves no files, databases or roles of a temporary stack', async () => {
    await stack.stop();
    expect(existsSync(stack.dataDir)).toBe(false);
    const prefix = stack.topicPrefix.slice(0, -1);
    const names = 'select datname as name from pg_database union select rolname from pg_roles';
    expect(await query(stack.adminUrl, `select * from (${names}) n where name like '${prefix}%'`)).toEqual([]);
  });
});

describe('a start that cannot succeed', () => {
  it('names a port that is taken', async () => {
    const squatter = createServer();
    await new Promise<void>((resolve) => squatter.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void squatter.close());
    const { port } = squatter.address() as AddressInfo;
    await expect(startStack({ ...given, port })).rejects.toThrow(`Port ${port} is taken`);
  });

  it('names a given server that does not answer, and keeps its password to itself', async () => {
    const nowhere = `127.0.0.1:${await freePort()}`;
    await expect(startStack({ ...given, kafka: [nowhere] })).rejects.toThrow('Check LEASEHOLD_KAFKA_BROKERS');
    const error = await startStack({ ...given, postgresUrl: `postgres://me:hunter2@${nowhere}/db` }).catch(String);
    expect(error).toContain(nowhere);
    expect(error).not.toContain('hunter2');
    await expect(startStack({ ...given, postgresUrl: nowhere })).rejects.toThrow('must look like postgres://');
  });

  it('names a data folder that it cannot use', async () => {
    const dataDir = join(project.root, 'a file');
    writeFileSync(dataDir, '');
    await expect(startStack({ ...given, dataDir })).rejects.toThrow('LEASEHOLD_DATA_DIR');
  });

  it("shows the end of a failing service's log, and stops the others", async () => {
    const broken = createProject(['gateway', 'control']);
    onTestFinished(broken.remove);
    broken.write('control', 'setTimeout(() => { throw new Error("migration 7 failed") }, 300)');
    const port = await freePort();
    await expect(startStack({ ...given, appsDir: broken.appsDir, port })).rejects.toThrow(
      /control did not start.*migration 7/s,
    );
    expect(await freePort(port)).toBe(port);
  });
});
