import { defaultLogger, toMilliseconds, type Duration, type Logger } from 'leasehold/core';
import type { Tenancy } from 'leasehold/tenancy';
import type { Broker } from './broker/broker.ts';
import { isKebabCase } from './contracts/contract.ts';
import { messagingError } from './errors.ts';

/** What `createMessaging` takes. */
export interface MessagingOptions {
  /** Kebab-case. Instances with the same name share the work, and it is the `source` of what they publish. */
  service: string;
  /** Made with `messagingStorage` among its storage. */
  tenancy: Tenancy;
  /** From `kafkaBroker`. */
  broker: Broker;
  /** The default is `defaultLogger`. */
  logger?: Logger;
  /** How many handlers run at once. The default is 32. */
  concurrency?: number;
  /** How many of those one tenant may have. The default is a quarter. */
  tenantConcurrency?: number;
  /** With key and headers. The default is 900,000, which Kafka's default limit allows. */
  maxMessageBytes?: number;
  /** How long duplicates are recognised. The default is 15 days; keep it above twice the topics' retention. */
  inboxRetention?: Duration;
  /** How often to look for work whose wake-up was lost: at home, and in one other database. The default is 1 s. */
  sweepInterval?: Duration;
  /** How long `stop` waits for running handlers. The default is 10 s. */
  drainTimeout?: Duration;
  /** Called in the tenant's scope for each message that is published, and each attempt at handling one. */
  onMessage?: () => void;
  /**
   * By how many milliseconds the clock of a test is ahead of the real one.
   * @internal For Leasehold's own code. It may change in any release.
   */
  clockOffset?: () => number;
}

/** The part of a slot that a handler takes if it shares its connection. */
const LIGHT_WEIGHT = 1 / 8;

export function resolveOptions(options: MessagingOptions) {
  const { service, logger = defaultLogger, concurrency = 32, maxMessageBytes = 900_000 } = options;
  const { tenantConcurrency = Math.ceil(concurrency / 4), clockOffset = () => 0 } = options;
  if (!isKebabCase(service)) {
    throw messagingError('messaging-misconfigured', `"${service}" cannot name a service. Write it in kebab-case.`);
  }
  const numbers = {
    concurrency,
    tenantConcurrency,
    maxMessageBytes,
    inboxRetention: toMilliseconds(options.inboxRetention ?? '15d'),
    sweepInterval: toMilliseconds(options.sweepInterval ?? '1s'),
    drainTimeout: toMilliseconds(options.drainTimeout ?? '10s'),
  };
  for (const [name, value] of Object.entries(numbers)) {
    if (!Number.isInteger(value) || value < 1)
      throw messagingError('messaging-misconfigured', `${name} must be a whole number from 1.`);
  }
  // A bound that was chosen may protect more than the pool, so it holds to the letter.
  const lightWeight = (options.concurrency ?? options.tenantConcurrency) === undefined ? LIGHT_WEIGHT : 1;
  return { ...options, ...numbers, lightWeight, logger, clockOffset };
}
