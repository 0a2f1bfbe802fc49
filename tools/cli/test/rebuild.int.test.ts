import type { RunningService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import definition, { Clicks } from './support/counter-service.ts';
import { runOnCounter } from './support/run-on-counter.ts';

const TENANTS = ['acme', 'bolt'];
let platform: TestPlatform;
let service: RunningService;

beforeAll(async () => {
  platform = await createTestPlatform();
  service = await platform.start(definition);
  for (const id of TENANTS) {
    await service.tenancy.tenants.provision({ id, isolation: id === 'acme' ? 'column' : 'schema' });
    await withTenant(id, async () => {
      await service.events.append(Clicks, 'a', Array(800).fill({ type: 'clicked', data: {} }), { expectedVersion: 0 });
      await service.tenancy.db.query('update counter set clicks = 0');
    });
  }
});
afterAll(() => platform.close());

const rebuild = (...args: string[]) => runOnCounter(platform, 'rebuild', ...args);

const counts = () =>
  Promise.all(
    TENANTS.map(
      async (id) =>
        (await withTenant(id, () => service.tenancy.db.query('select clicks from counter'))).rows[0]!.clicks,
    ),
  );

describe('leasehold rebuild', () => {
  it('resumes for one tenant with a progress bar, and fails for an unknown one', async () => {
    await withTenant('acme', () => service.events.projections.rebuild('counters', { signal: AbortSignal.abort() }));
    const { code, stdout, stderr } = await rebuild('counters', '--tenants', 'nobody,acme', '--json');
    expect(JSON.parse(stdout)).toMatchObject([
      { tenant: 'nobody', state: 'failed' },
      { tenant: 'acme', state: 'rebuilt', events: 800 },
    ]);
    expect(stderr).toMatch(/acme counters \[#+\] 800\/800/);
    expect(stderr).not.toContain('500/800');
    expect([code, await counts()]).toEqual([1, [800, 0]]);
  });

  it('rebuilds all tenants', async () => {
    expect(await rebuild('--all')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/bolt +counters +rebuilt +800/),
    });
    expect(await counts()).toEqual([800, 800]);
  });

  it('asks which tenants', async () => {
    expect(await rebuild()).toMatchObject({ code: 2, stderr: expect.stringContaining('--tenants') });
  });
});
