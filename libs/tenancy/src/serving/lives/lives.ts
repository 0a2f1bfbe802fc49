import { tenancyError } from '../../errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { PLATFORM_TENANT } from '../scope/scope.ts';
import { judge, pinOf, type LifeStamp, type LifeVerdict } from './life.ts';

/** For code that receives what was made for a tenant elsewhere or earlier, as messaging does. */
export type Lives = ReturnType<typeof createLives>;

export function createLives(catalog: Catalog) {
  return {
    /**
     * Answers from memory, which may be behind. So call `refresh` before acting on a verdict other than `current`, and
     * run the work with `pin` as its scope's `life`: the database then refuses it if the verdict was out of date.
     */
    judge(tenant: string, stamp: LifeStamp): { verdict: LifeVerdict; known: boolean; pin: string | undefined } {
      if (tenant === PLATFORM_TENANT) return { verdict: 'current', known: true, pin: undefined };
      const record = catalog.lives.get(tenant);
      const known = record !== undefined && !record.deleted;
      const { life, generation = 0 } = known ? record : stamp;
      const pin = pinOf(life, stamp.generation === 'any' ? 'any' : generation);
      return { verdict: record ? judge(record, stamp) : 'early', known, pin };
    },
    /**
     * Gives a check that throws once the catalog knows that the tenant has been deleted since this call. Unlike a pin,
     * it also tells two tenants apart that have no lives.
     */
    watch(tenant: string): () => void {
      const since = catalog.lives.get(tenant)?.since;
      return () => {
        if (catalog.lives.get(tenant)?.since === since) return;
        throw tenancyError('tenant-replaced', `The tenant "${tenant}" was deleted after this work began.`);
      };
    },
    /** Reads what has changed in the catalog, unless a read began within `maxAge` ms. Callers share one query. */
    refresh: async (maxAge = 0) => (Math.abs(Date.now() - catalog.readAt) < maxAge ? undefined : catalog.refresh()),
    /** Tells of each id whose tenant is deleted, restored or succeeded by another. Returns a way to stop. */
    onChange: (listener: (tenant: string) => void) => catalog.lives.onChange(listener),
  };
}
