import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import definition, { Clicks } from './support/counter-service.ts';
import { runOnCounter } from './support/run-on-counter.ts';

const folder = mkdtempSync(join(tmpdir(), 'tenant archives '));
let platform, service;

const tenant = (...args) => runOnCounter(platform, 'tenant', ...args);
const click = (id) =>
  withTenant(id, () => service.events.append(Clicks, 'a', [{ type: 'clicked', data: {} }], { expectedVersion: 'any' }));
const clicks = async (id) =>
  (await withTenant(id, () => service.db.query('select clicks from counter'))).rows[0].clicks;

beforeAll(async () => {
  platform = await createTestPlatform();
  service = await platform.start(definition);
  for (const id of ['acme', 'bolt']) {
    await service.tenancy.tenants.provision({ id, isolation: 'column' });
    await click(id);
  }
});
afterAll(async () => {
  await platform.close();
  rmSync(folder, { recursive: true });
});

describe('leasehold tenant, without control', () => {
  it('moves a tenant, and the running service follows it', async () => {
    expect(await tenant('move', 'acme', '--isolation', 'database')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('acme has database isolation on home.'),
      stderr: expect.stringContaining('Moving acme'),
    });
    await click('acme');
    expect(await clicks('acme')).toBe(2);
    expect(await tenant('move', 'acme', '--cancel')).toMatchObject({ code: 1 });
    expect(await tenant('move', 'acme')).toMatchObject({ code: 2, stderr: expect.stringContaining('--isolation') });
  });

  it('exports a tenant, and imports it only whole and only when told to replace it', async () => {
    const [file, cut] = [join(folder, 'bolt.gz'), join(folder, 'cut.gz')];
    expect(await tenant('export', 'bolt', file)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Exported \d+ rows of bolt/),
    });
    await click('bolt');
    writeFileSync(cut, readFileSync(file).subarray(0, -20));
    expect(await tenant('import', cut, '--replace')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('archive-'),
    });
    expect(await tenant('import', file)).toMatchObject({ code: 1, stderr: expect.stringContaining('replace') });
    expect(await clicks('bolt')).toBe(2);

    expect(await tenant('import', file, '--replace')).toMatchObject({ code: 0 });
    expect(await clicks('bolt')).toBe(1);
  });
});
