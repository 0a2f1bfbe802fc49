import { suggest } from 'leasehold/core';
import { tenancyError } from '../errors.ts';
import type { Kernel } from '../kernel.ts';
import { LEASEHOLD_SCHEMA, REFERENCE_SCHEMA, SHARED_SCHEMA } from '../placement/names.ts';
import { LEDGER_TABLE } from './ledger.ts';
import { SiteMigrator } from './site-migrator.ts';

/** Records the application's migrations up to `baseline` as applied to the home database, which predates Leasehold. */
export async function assumeBaseline(kernel: Kernel, baseline: string): Promise<void> {
  const steps = kernel.plan.steps.filter(({ name }) => !name.includes('/'));
  const last = steps.findLastIndex(({ name }) => name === baseline);
  if (last < 0) {
    const names = steps.map(({ name }) => name);
    throw tenancyError('migration-invalid', `There is no migration "${baseline}".${suggest(baseline, names)}`);
  }
  const { home } = kernel.sites;
  const migrator = await SiteMigrator.open(kernel, home, SHARED_SCHEMA);
  await migrator.createSchema(SHARED_SCHEMA);
  await migrator.createSchema(REFERENCE_SCHEMA);
  await migrator.createSchema(LEASEHOLD_SCHEMA, LEDGER_TABLE);
  for (const step of steps.slice(0, last + 1)) {
    await migrator.assume(step.scope === 'reference' ? REFERENCE_SCHEMA : SHARED_SCHEMA, step);
  }
}
