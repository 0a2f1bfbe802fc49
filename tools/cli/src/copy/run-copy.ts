import type { Tenancy } from 'leasehold/tenancy';
import type { CopyOptions, CopyReport } from './copy-options.ts';
import { copyToDatabase } from './database/copy-to-database.ts';
import { failing } from './failures.ts';
import { openSides, type Ends } from './open-sides.ts';
import { copyToTenants } from './tenants/copy-to-tenants.ts';

/** What `leasehold copy` does. The rows go to `options.to`, or else to the tenants of `tenancy`. */
export async function runCopy(options: CopyOptions & Ends, tenancy?: Tenancy): Promise<CopyReport> {
  const { router, source, target } = await openSides(options);
  try {
    const copy = target ? copyToDatabase(source, target, options) : copyToTenants(source, tenancy!.intake, options);
    return await copy.catch(failing('The copy'));
  } finally {
    await router.close();
  }
}
