import { toMilliseconds, type Duration } from 'leasehold/core';
import type { EventContract } from 'leasehold/messaging';
import { serviceError } from '../errors.ts';

/**
 * What a service offers as webhooks. It then serves `/webhooks`, where a tenant registers its endpoints.
 *
 * @example
 * ```ts
 * defineService({ name: 'inventory', entities: [Item], migrations, webhooks: { types: [ItemListed] }, setup() {} });
 * ```
 */
export interface WebhookOptions {
  /** The events that an endpoint can ask for, in every version that is published. It gets all of their data. */
  types: readonly EventContract[];
  /** Who may manage a tenant's endpoints and read its deliveries. The default is `admin`. */
  roles?: readonly string[];
  /** How many endpoints a tenant may have, up to 100. The default is 20. */
  maxEndpoints?: number;
  /** How long a delivery stays in the log: at least 4 days, so that it outlasts its retries. The default is 30 days. */
  retention?: Duration;
  /** How long a receiver has to answer, up to a minute. The default is 15 s. */
  timeout?: Duration;
}

/** The type of the delivery that a tenant sends to try an endpoint. */
export const TEST_TYPE = 'webhook.test';

/** Adds the defaults, and throws `service-invalid` for what cannot work. */
export function resolveWebhookOptions(options: WebhookOptions) {
  const { types, roles = ['admin'], maxEndpoints = 20 } = options;
  const retention = toMilliseconds(options.retention ?? '30d');
  const timeout = toMilliseconds(options.timeout ?? '15s');
  const invalid = (rule: string) => serviceError('service-invalid', `In the option webhooks, ${rule}.`);
  if (!types?.length || types.some((contract) => contract?.kind !== 'event' || contract.type === TEST_TYPE))
    throw invalid(`types must list one or more contracts from defineEvent, and none may be ${TEST_TYPE}`);
  if (roles.length === 0) throw invalid('roles must name at least one role');
  if (!Number.isInteger(maxEndpoints) || maxEndpoints < 1 || maxEndpoints > 100)
    throw invalid('maxEndpoints must be a whole number from 1 to 100');
  if (retention < toMilliseconds('4d') || retention > toMilliseconds('3650d'))
    throw invalid('retention must be from 4d, which outlasts the retries, to 3650d');
  if (timeout < 1 || timeout > 60_000) throw invalid('timeout must be from 1ms to 1m');
  return { types, roles, maxEndpoints, retention, timeout: Math.ceil(timeout) };
}
