import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from 'leasehold/core';
import { writePrivate } from '../data-folder/write-private.ts';
import { stackError } from '../errors.ts';
import type { RunContext } from '../run-context.ts';
import type { StackInfo } from '../stack.ts';
import { apiClient } from './api-client.ts';
import { listCatalogue, placeBookings } from './rental-samples.ts';

export const SAMPLE_TENANT = 'demo-column';

async function createTenant(isolation: string, { url, operatorToken, services }: StackInfo, context: RunContext) {
  const id = `demo-${isolation}`;
  const operator = apiClient(url, operatorToken, context.signal);
  await operator.post('/control/tenants', { id, isolation }, id);
  const { status } = await operator.settled(`/control/tenants/${id}`, 'provisioning');
  if (status !== 'active') throw stackError('stack-samples-failed', `The tenant ${id} is ${status}.`);
  context.report(`The tenant ${id} is active`);

  if (!services.inventory) return;
  const admin = apiClient(url, await operator.tenantToken(id), context.signal);
  const items = await listCatalogue(admin);
  if (id === SAMPLE_TENANT && services.billing && services.rentals) {
    await placeBookings(admin, items, (line) => context.report(line));
  }
}

/** Samples that fail, as they may once the example has been edited, do not keep the platform from running. */
export async function createSamples(stack: StackInfo, context: RunContext): Promise<void> {
  const done = join(context.folder.path, 'samples.json');
  if (existsSync(done)) return;
  context.report('Creating a sample tenant in each isolation mode');
  try {
    await Promise.all(['column', 'schema', 'database'].map((isolation) => createTenant(isolation, stack, context)));
    writePrivate(done, { createdAt: new Date() });
  } catch (error) {
    context.signal.throwIfAborted();
    context.report(`The samples are incomplete, and the next start tries again: ${messageOf(error)}`);
  }
}
