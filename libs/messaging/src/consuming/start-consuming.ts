import { setMaxListeners } from 'node:events';
import type { PhysicalDatabase } from 'leasehold/tenancy';
import { within } from '#core-internal';
import type { BrokerClient, Consumer, ConsumerOptions, PartitionReader } from '../broker/broker.ts';
import type { History, Permit } from '../history/history.ts';
import { startRetrier, type Retrier, type RetrierParts } from '../parking/retrier.ts';
import { broadcastReaders } from './broadcast-reader.ts';
import { createPositions } from './consumer-positions.ts';
import { Lanes } from './lanes.ts';
import { openSharedReader } from './shared-reader.ts';

/** How long after a start a partition waits for a publisher that has not said what its database kept. */
const VERIFY_MS = 120_000;

/** The consumers of one kind of delivery. */
export interface Consuming {
  readonly consumers: readonly { topic: string; consumer: Consumer }[];
  readonly retrier?: Retrier;
  /** Lets running handlers end, but not for longer than the drain time-out, then commits and leaves. */
  stop(): Promise<void>;
}

type Options = Pick<RetrierParts, 'subscriptions' | 'handlers' | 'logger'> &
  Record<'concurrency' | 'tenantConcurrency' | 'lightWeight' | 'drainTimeout' | 'sweepInterval', number> & {
    client: BrokerClient;
  };

type SharedOptions = Options &
  Pick<RetrierParts, 'held'> & {
    service: string;
    history: History;
    home: PhysicalDatabase;
    onRebalance: () => void;
    /** The latest reader of each partition that has had one, by `<topic>/<partition>`. */
    readers: Map<string, PartitionReader>;
  };

/** Broadcasts have a scheduler of their own, and go on while the others wait for a database. */
export function startBroadcasts(options: Options): Consuming {
  const { consume, ...running } = prepare(options);
  const open = broadcastReaders({ ...options, ...running });
  const topics = options.subscriptions.topics('broadcast');
  return consume(topics.map((topic) => ({ topic, delivery: 'broadcast', open: (feed) => open(topic, feed) })));
}

/** Consumes for the shared subscriptions, from the positions in the home database, for as long as one permit lasts. */
export function startShared(options: SharedOptions, permit: Permit): Consuming {
  const { consume, ...running } = prepare(options);
  const topics = options.subscriptions.topics('shared');
  if (topics.length === 0) return consume([]);
  const parts = { ...options, ...running, permit, held: options.held.on(permit.home.run) };
  const reading = {
    ...parts,
    retrier: startRetrier(parts, options.sweepInterval),
    verifyUntil: Date.now() + VERIFY_MS,
  };
  const consumers = topics.map((topic): ConsumerOptions => {
    const positions = createPositions(parts, topic);
    const open: ConsumerOptions['open'] = (feed) => {
      const reader = openSharedReader(reading, topic, feed, positions);
      options.readers.set(`${topic}/${feed.partition}`, reader);
      return reader;
    };
    return { topic, delivery: 'shared', positions, onRebalance: options.onRebalance, open };
  });
  return consume(consumers, reading.retrier);
}

/** Runs consumers while there is a permit, and new ones for each new permit. */
export function whilePermitted(start: (permit: Permit) => Consuming) {
  let wanted: Permit | undefined;
  let current: Consuming | undefined;
  let changes = Promise.resolve();
  let stopped = false;

  function follow(permit: Permit | undefined): void {
    if (permit === wanted || stopped) return;
    wanted = permit;
    changes = changes.then(async () => {
      const ended = current;
      current = undefined;
      await ended?.stop();
      if (permit && permit === wanted) current = start(permit);
    });
  }

  async function stop(): Promise<void> {
    follow(undefined);
    stopped = true;
    await changes;
  }
  return { follow, stop, current: () => current };
}

function prepare({ client, concurrency, tenantConcurrency, lightWeight, drainTimeout: milliseconds, logger }: Options) {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const scheduler = new Lanes(concurrency, tenantConcurrency, lightWeight);

  function consume(wanted: ConsumerOptions[], retrier?: Retrier): Consuming {
    const consumers = wanted.map((options) => ({ topic: options.topic, consumer: client.consume(options) }));
    async function stop(): Promise<void> {
      stopping.abort();
      if (!(await within(milliseconds, scheduler.drain()))) {
        logger.warn({ milliseconds }, 'Stopping without the handlers that still run; their messages will come again');
      }
      await Promise.all([retrier?.stop(), ...consumers.map(({ consumer }) => consumer.stop())]);
    }
    return { consumers, retrier, stop };
  }
  return { scheduler, stopping: stopping.signal, consume };
}
