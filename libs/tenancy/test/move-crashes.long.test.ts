import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { createTestTenancy, uniqueName, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { recordingLogger, rowsOf, runSql } from './support/helpers.ts';
import { contentsOf, keepWriting, library, stock } from './support/library.ts';

const patiently = { timeout: 30_000 };
let test: TestTenancy;
/** Not started, so that it takes no move away from the process under test. */
let bystander;

beforeAll(async () => {
  test = await createTestTenancy({ ...library, logger: recordingLogger().logger });
  await test.tenancy.close();
  bystander = (await test.open({ admissionWait: '1m' })).tenancy;
});
afterAll(() => test.close());

async function interruptedMove(before, signal, options = {}) {
  const tenant = uniqueName('t').replaceAll('_', '-');
  await bystander.tenants.provision({ id: tenant, isolation: 'column' });
  await stock(bystander, tenant);
  const { book } = await contentsOf(bystander, tenant);
  const MOVE = JSON.stringify({
    datasource: test.datasource,
    tenant,
    before,
    signal,
    options: { isolation: 'database', ...options },
  });
  const file = new URL('support/mover-process.ts', import.meta.url);
  const mover = spawn(process.execPath, ['--conditions=source', fileURLToPath(file)], {
    env: { ...process.env, MOVE },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  onTestFinished(() => void mover.kill('SIGKILL'));
  const ended = once(mover, 'exit');
  const said = async () => String(await Promise.race([once(mover.stdout, 'data'), ended]));
  expect(await said()).toContain('loaded');
  const writing = keepWriting(bystander, tenant, 1);
  await expect.poll(() => writing.turns, patiently).toBeGreaterThan(20);
  mover.stdin.end();
  expect(await said()).toContain('reached');

  async function expectWhole() {
    await expect.poll(async () => (await bystander.moves.get(tenant)).phase, patiently).toBe('done');
    const turns = writing.turns;
    await expect.poll(() => writing.turns, patiently).toBeGreaterThan(turns + 3);
    const { found, acknowledged } = await writing.stop();
    expect(found).toEqual(acknowledged);
    expect((await contentsOf(bystander, tenant)).book).toEqual(book);
    expect(await bystander.tenants.get(tenant)).toMatchObject({ isolation: 'database' });
  }
  return { tenant, mover, ended, writing, expectWhole };
}

async function startAnotherInstance() {
  const { tenancy } = await test.open();
  onTestFinished(() => tenancy.close());
  await tenancy.start();
}

it.each([
  ['preparing', 'as the triggers are made', '_old after delete on visit'],
  ['copying', 'between two tables', '::text as text from visit t'],
  ['catching-up', 'with changes applied but still in the log', 'lh_in_place'],
  ['verifying', 'at the checksums', 'substr(sha256(convert_to'],
  ['switching', 'with the tenant paused', 'delete from leasehold.residents'],
  ['switching', 'with the tenant admitted nowhere', 'with arrived as'],
  ['switching', 'with the catalog not yet told', 'with ended as'],
])('another instance finishes a move whose process is killed in the phase %s, %s', async (phase, _when, before) => {
  const { tenant, ended, expectWhole } = await interruptedMove(before, 'SIGKILL');
  await ended;
  expect(await bystander.moves.get(tenant)).toMatchObject({ phase });
  await startAnotherInstance();
  await expectWhole();
});

it('a mover that freezes in the pause does not hold the tenant', async () => {
  const { tenant, mover, expectWhole } = await interruptedMove('delete from leasehold.residents', 'SIGSTOP', {
    maxPause: '1s',
  });
  await rowsOf(bystander, tenant, `insert into visit (note) values ('meanwhile')`);
  expect(await bystander.tenants.get(tenant)).toMatchObject({ isolation: 'column' });
  mover.kill('SIGCONT');
  await expectWhole();
  expect(await rowsOf(bystander, tenant, `select from visit where note = 'meanwhile'`)).toHaveLength(1);
});

it('a mover that freezes after the eviction is overtaken', async () => {
  const { mover, ended, expectWhole } = await interruptedMove('with arrived as', 'SIGSTOP');
  await startAnotherInstance();
  await expectWhole();
  mover.kill('SIGCONT');
  expect(await ended).toEqual([0, null]);
});

it('a mover that has lost its lock, and thaws after another has finished, changes nothing', async () => {
  const { tenant, mover, ended, expectWhole } = await interruptedMove(
    'create table if not exists leasehold.lh_move',
    'SIGSTOP',
  );
  await runSql(
    test.adminUrl,
    `select pg_terminate_backend(pid) from pg_locks where locktype = 'advisory' and mode = 'ExclusiveLock'
    and database = (select oid from pg_database where datname = current_database())`,
  );
  await startAnotherInstance();
  await expectWhole();
  const before = await contentsOf(bystander, tenant);
  mover.kill('SIGCONT');
  expect(await ended).toEqual([0, null]);
  expect(await contentsOf(bystander, tenant)).toEqual(before);
});
