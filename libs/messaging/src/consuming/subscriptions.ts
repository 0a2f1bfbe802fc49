import { toMilliseconds, type Backoff } from 'leasehold/core';
import type { Transaction } from 'leasehold/datasource';
import type { Contract } from '../contracts/contract.ts';
import type { Message } from '../contracts/message.ts';
import { messagingError } from '../errors.ts';
import type { SubscriptionOptions } from './subscription-options.ts';

type Handler = (data: never, message: Message, tx: Transaction) => unknown;
export type Delivery = NonNullable<SubscriptionOptions['delivery']>;

export interface Subscription extends Pick<SubscriptionOptions, 'onParked' | 'onDiscarded' | 'schedule'> {
  name: string;
  contracts: readonly Contract[];
  handler: Handler;
  delivery: Delivery;
  transactional: boolean;
  headers: [name: string, values: readonly string[]][];
  attempts: number;
  backoff: Backoff;
  timeout: number;
  /** The subscription as it applies to one message, if that differs. */
  forMessage?: (message: Message) => Subscription;
}

const MAX_TIMEOUT_MS = toMilliseconds('24d');

export class Subscriptions {
  readonly #byName = new Map<string, Subscription>();
  readonly #byType = new Map<string, Subscription[]>();

  add(given: Contract | readonly Contract[], handler: Handler, options: SubscriptionOptions = {}): void {
    const subscription = resolve([given].flat(), handler, options);
    if (this.#byName.has(subscription.name)) {
      throw invalid(`There is already a subscription named "${subscription.name}". Give one of them the option name.`);
    }
    this.#byName.set(subscription.name, subscription);
    const routes = subscription.contracts.map(({ topic, type }) => `${subscription.delivery} ${topic} ${type}`);
    for (const route of new Set(routes)) this.#byType.set(route, [...(this.#byType.get(route) ?? []), subscription]);
  }

  named(name: string): Subscription | undefined {
    return this.#byName.get(name);
  }

  all(delivery?: Delivery): Subscription[] {
    return [...this.#byName.values()].filter((one) => !delivery || one.delivery === delivery);
  }

  topics(delivery: Delivery): string[] {
    return [...new Set(this.all(delivery).flatMap(({ contracts }) => contracts.map(({ topic }) => topic)))];
  }

  /** The contracts of this type that any subscription lists. */
  listed(topic: string, type: string): Contract[] {
    const contracts = this.all().flatMap(({ contracts }) => contracts);
    return contracts.filter((contract) => contract.topic === topic && contract.type === type);
  }

  /**
   * A command goes to those that list its version. An event goes to all that list its type, since each of them wants
   * every one: a version that it lacks is parked there, not passed over.
   */
  matching(delivery: Delivery, topic: string, message: Message): Subscription[] {
    const { type, version, headers } = message;
    const fits = (one: Contract) => one.type === type && (one.kind === 'event' || one.version === version);
    const hasHeader = ([name, values]: Subscription['headers'][number]) => values.includes(headers[name]!);
    const listing = this.#byType.get(`${delivery} ${topic} ${type}`) ?? [];
    return listing
      .filter((one) => one.contracts.some(fits) && one.headers.every(hasHeader))
      .map((one) => one.forMessage?.(message) ?? one);
  }
}

function resolve(contracts: readonly Contract[], handler: Handler, options: SubscriptionOptions): Subscription {
  const {
    name = contracts[0]?.type ?? '',
    delivery = 'shared',
    transaction = delivery === 'shared',
    retries = 5,
    backoff = { initial: '500ms', max: '1m' },
    onParked,
    vary,
  } = options;
  const timeout = toMilliseconds(options.timeout ?? '5m');
  if (contracts.length === 0 || typeof handler !== 'function')
    throw invalid('A subscription needs a contract and a handler.');
  if (!/^[!-~]{1,250}$/.test(name))
    throw invalid(`"${name}" cannot name a subscription. Use up to 250 ASCII characters, without spaces.`);
  if (delivery !== 'shared' && delivery !== 'broadcast')
    throw invalid(`The delivery of ${name} must be shared or broadcast.`);
  if (delivery === 'broadcast' && (transaction || onParked)) {
    throw invalid(`${name} is a broadcast, which has no transaction and no parking. Leave those options out.`);
  }
  if (!Number.isInteger(retries) || retries < 0 || retries > 1_000_000) {
    throw invalid(`The retries of ${name} must be a whole number from 0 to 1,000,000.`);
  }
  if (timeout < 1 || timeout > MAX_TIMEOUT_MS) throw invalid(`The timeout of ${name} must be from 1ms to 24d.`);
  return {
    name,
    contracts,
    handler,
    delivery,
    transactional: transaction,
    headers: Object.entries(options.headers ?? {}).map(([header, values]) => [header.toLowerCase(), [values].flat()]),
    attempts: retries + 1,
    backoff: { initial: toMilliseconds(backoff.initial), max: toMilliseconds(backoff.max) },
    timeout,
    onParked,
    onDiscarded: options.onDiscarded,
    schedule: options.schedule,
    forMessage: vary && ((message) => resolve(contracts, handler, { ...options, ...vary(message), vary: undefined })),
  };
}

function invalid(reason: string): Error {
  return messagingError('subscription-invalid', reason);
}
