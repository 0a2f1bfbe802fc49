import { AsyncResource } from 'node:async_hooks';
import { messageOf } from 'leasehold/core';
import { within } from '#core-internal';
import { createInFlight } from './backup/in-flight.ts';
import type { PartitionReader } from './broker/broker.ts';
import type { ChangeEventContract } from './changes/define-change-event.ts';
import { listPositions } from './consuming/consumer-positions.ts';
import { createHandlers } from './consuming/handlers.ts';
import { createInboxRetention } from './consuming/inbox-retention.ts';
import { ownInbox } from './consuming/inbox.ts';
import { createLifeCheck } from './consuming/life-check.ts';
import { startBroadcasts, startShared, whilePermitted, type Consuming } from './consuming/start-consuming.ts';
import { Subscriptions } from './consuming/subscriptions.ts';
import { asyncApiOf, nameOf } from './contracts/async-api.ts';
import type { Contract } from './contracts/contract.ts';
import { messagingError } from './errors.ts';
import { History } from './history/history.ts';
import { readSent } from './history/read-sent.ts';
import { describeRollback } from './history/rollbacks.ts';
import { resolveOptions, type MessagingOptions } from './messaging-options.ts';
import type { Messaging } from './messaging.ts';
import { createOutbox } from './outbox/create-outbox.ts';
import { countHeldMessages, createParkedMessages } from './parking/create-parked-messages.ts';
import { dropEndedMessages } from './parking/drop-ended-messages.ts';
import { HeldMessages } from './parking/held-messages.ts';
import { parkRefusedRow } from './parking/park-refused-row.ts';
import { nextWorkAt } from './pending-work.ts';
import { measureOutboxes } from './relay/measure-outboxes.ts';
import { RefusedTopics } from './relay/refused-topics.ts';
import { Relay } from './relay/relay.ts';

/** How long a start waits for the broker, and a stop for the last sends and for leaving. */
const BROKER_WAIT_MS = 5000;
const STANDSTILL_MS = 60_000;

/** Makes a service's outbox and consumers. Subscribe, and then call `start`. Throws `messaging-misconfigured`. */
export function createMessaging(given: MessagingOptions): Messaging {
  const options = resolveOptions(given);
  const { service, tenancy, broker, logger } = options;
  const client = broker.client(service, logger);
  const subscriptions = new Subscriptions();
  const published = new Map<string, Contract>();
  const lives = createLifeCheck(tenancy.lives, logger);
  const handlers = createHandlers(service, tenancy.db, lives, logger, options.onMessage);
  const held = new HeldMessages(service, () => tenancy.home.system);
  const history = new History({ tenancy, client, logger });
  const refusedTopics = new RefusedTopics(logger);
  const relay = new Relay({
    ...options,
    history,
    refusedTopics,
    broker: client,
    park: (row, reason) => parkRefusedRow(held, row, reason, logger),
  });
  const retention = createInboxRetention(tenancy, options.inboxRetention, logger);
  const common = { ...options, client, subscriptions, handlers };
  const readers = new Map<string, PartitionReader>();
  const positions = () => listPositions(tenancy.home.system, client, service, subscriptions.topics('shared'));
  const onRebalance = () => relay.sweepAll();
  const shared = whilePermitted((permit) =>
    startShared({ ...common, held, history, home: tenancy.home, onRebalance, readers }, permit),
  );
  let broadcasts: Consuming | undefined;
  const consumers = () => [...(broadcasts?.consumers ?? []), ...(shared.current()?.consumers ?? [])];
  const pendingRollbacks = () => history.rollbacks.filter(({ settledAt }) => !settledAt);
  const waitsToConsume = () => !shared.current() && subscriptions.topics('shared').length > 0;
  let dropping: { stop(): Promise<void> } | undefined;
  const wakeRetrier = () => shared.current()?.retrier?.wake();
  const detachedWork: (() => boolean)[] = [];
  let starting: Promise<void> | undefined;
  let stopping: Promise<void> | undefined;

  const publishes = (...contracts: readonly Contract[]) =>
    contracts.forEach((contract) => published.set(nameOf(contract), contract));
  for (const { publish } of tenancy.entities) if (publish) publishes(publish as ChangeEventContract);

  const reread = new Set<string>();
  const topicUse = () => ({
    sends: [...new Set([...published.values()].map(({ topic }) => topic))],
    shared: subscriptions.topics('shared'),
    broadcast: subscriptions.topics('broadcast'),
    reread: [...reread],
  });

  async function start(): Promise<void> {
    relay.start();
    retention.start();
    dropping = dropEndedMessages({ held, lives: tenancy.lives, check: lives, logger, wakeRetrier });
    broadcasts = startBroadcasts(common);
    history.start({
      onPermit: shared.follow,
      // A database that went back has rows in its outbox again.
      onRestart: () => relay.sweepAll(),
    });
    const prepared = topicUse().sends.map((topic) =>
      client
        .prepare(topic)
        .catch((error: unknown) => logger.warn({ topic, reason: messageOf(error) }, 'Cannot reach Kafka yet')),
    );
    const positioned = broadcasts.consumers.map(({ consumer }) => consumer.positioned);
    await within(BROKER_WAIT_MS, Promise.all([...prepared, ...positioned]));
  }

  async function stop(): Promise<void> {
    const consumed = Promise.all([shared.stop(), broadcasts?.stop(), retention.stop(), dropping?.stop()]);
    await within(options.drainTimeout + 2 * BROKER_WAIT_MS, consumed);
    await relay.stop(Date.now() + BROKER_WAIT_MS);
    await within(BROKER_WAIT_MS, history.stop());
    await within(BROKER_WAIT_MS, client.close());
  }

  // Background work belongs to no caller's tenant, transaction or trace.
  const startDetached = AsyncResource.bind(start);

  return {
    service,
    outbox: createOutbox({ ...options, db: tenancy.db, onPublish: publishes, onCommit: relay.wake }),
    parked: createParkedMessages({ held, tenancy, lives, subscriptions, wakeRetrier, wakeRelay: relay.wake }),
    inFlight: createInFlight({ ...common, held, history, wake: (tenant) => (relay.wake(tenant), wakeRetrier()) }),
    newKey: client.newKey,
    inbox: ownInbox(tenancy.db, service),
    recovery: {
      readerOf(contract) {
        reread.add(contract.topic);
        return (cursor) => readSent(client, contract, cursor);
      },
      pending: pendingRollbacks,
      check: () => history.check(),
      settle: () => history.settle(),
      settledAt: () => history.settledAt,
      positions,
    },
    pendingWork: {
      isStopped: () => stopping !== undefined,
      nextWorkAt: async () => (detachedWork.some((isBusy) => isBusy()) ? 0 : nextWorkAt(service, tenancy)),
      include: (isBusy) => void detachedWork.push(isBusy),
      partitions: async () =>
        (await positions()).map(({ topic, partition, position, end }) => {
          // A reader is ahead of its stored position, which is saved twice a second.
          const name = `${topic}/${partition}`;
          return { name: `${service} ${name}`, end, position: Math.max(position, readers.get(name)?.position() ?? 0) };
        }),
      wake: () => relay.sweepAll(),
    },
    now: () => new Date(Date.now() + options.clockOffset()),
    rights: { needed: () => client.rightsFor(topicUse()), check: () => client.check(topicUse()) },
    publishes,
    subscribe(...subscription: Parameters<Subscriptions['add']>) {
      if (starting)
        throw messagingError('subscription-invalid', 'Messaging has started. Subscribe before calling start.');
      subscriptions.add(...subscription);
    },
    async start() {
      if (stopping)
        throw messagingError('messaging-misconfigured', 'This instance has been stopped. Create a new one.');
      await (starting ??= startDetached());
    },
    stop: () => (stopping ??= stop()),
    ready: () =>
      !stopping &&
      broadcasts !== undefined &&
      !waitsToConsume() &&
      consumers().every(({ consumer }) => consumer.ready()),
    problems() {
      if (pendingRollbacks().length > 0) return pendingRollbacks().map(describeRollback);
      const unreachable = broadcasts && !stopping && client.problem();
      if (unreachable) return [unreachable];
      if (broadcasts && waitsToConsume())
        return [`Consuming waits for a check of the home database. ${history.problem ?? ''}`.trim()];
      const ofConsumers = consumers().flatMap(({ topic, consumer }) => {
        if (!consumer.ready()) return `The consumer of ${topic} has not joined its group.`;
        return consumer.standstill() > STANDSTILL_MS
          ? `A message of ${topic} has been unfinished for over a minute.`
          : [];
      });
      return [...refusedTopics.list().map(({ reason }) => `${reason} Its messages wait.`), ...ofConsumers];
    },
    purge: () => retention.purgeAll(),
    async stats() {
      const lag: Record<string, number> = {};
      const databases = [tenancy.home, ...relay.unsettled().filter(({ key }) => key !== tenancy.home.key)];
      const [outbox, counts] = await Promise.all([
        measureOutboxes(databases),
        countHeldMessages(held),
        ...consumers().map(async ({ topic, consumer }) => {
          const behind = await consumer.lag();
          lag[topic] = Math.max(lag[topic] ?? 0, behind);
        }),
      ]);
      return {
        outbox,
        refusedTopics: refusedTopics.list().map(({ topic }) => topic),
        lag,
        ...counts,
        totals: { relayed: relay.relayed, ...handlers.totals, dropped: lives.dropped() },
      };
    },
    asyncApi(info) {
      const [sends, receives] = [[...published.values()], subscriptions.all().flatMap(({ contracts }) => contracts)];
      return asyncApiOf({ ...info, service, topicPrefix: broker.topicPrefix, sends, receives });
    },
  };
}
