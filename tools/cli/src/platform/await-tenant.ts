import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from 'leasehold/core';
import { cliError } from '../errors.ts';
import { path, type PlatformClient } from './platform-client.ts';

export interface Tenant {
  id: string;
  isolation: string;
  status: string;
  datasource: string;
  sagaId: string | null;
  failure: string | null;
}

const POLL_PAUSE_MS = 200;
const LONGEST_WAIT_MS = 10 * 60_000;

/** Waits until no saga works on the tenant, and fails unless it then has the status `goal`, or is gone. */
export async function awaitTenant(client: PlatformClient, id: string, goal: string): Promise<Tenant | undefined> {
  for (const deadline = Date.now() + LONGEST_WAIT_MS; Date.now() < deadline; await sleep(POLL_PAUSE_MS)) {
    try {
      const tenant = await client.call<Tenant>('GET', path`/control/tenants/${id}`);
      if (tenant.status === goal) return tenant;
      if (tenant.sagaId === null) {
        throw cliError('cli-operation-failed', `"${id}" is ${tenant.status}. ${tenant.failure ?? ''}`.trim());
      }
    } catch (error) {
      if (goal === 'gone' && hasCode(error, 'tenant-not-found')) return undefined;
      throw error;
    }
  }
  throw cliError('cli-operation-failed', 'The operation is still under way. See `leasehold saga list control`.');
}
