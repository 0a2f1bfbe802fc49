import { setMaxListeners } from 'node:events';
import type { BrokerClient, Consumer } from '../broker/broker.ts';
import { Retrier } from '../parking/retrier.ts';
import { within } from '../waiting.ts';
import { BroadcastReader } from './broadcast-reader.ts';
import { Lanes } from './lanes.ts';
import { SharedReader, type ConsumingParts } from './shared-reader.ts';

export interface Consuming {
  readonly consumers: readonly { topic: string; consumer: Consumer }[];
  wakeRetrier(): void;
  /** Lets running handlers end, but not for longer than this, then commits and leaves. */
  stop(milliseconds: number): Promise<void>;
}

interface ConsumingOptions extends Omit<ConsumingParts, 'lanes' | 'retrier' | 'stopping'> {
  client: BrokerClient;
  concurrency: number;
  tenantConcurrency: number;
  sweepInterval: number;
  onRebalance: () => void;
}

export function startConsuming(options: ConsumingOptions): Consuming {
  const { client, subscriptions, concurrency, tenantConcurrency, onRebalance, logger } = options;
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const base = { ...options, stopping: stop.signal };
  const lanes = new Lanes(concurrency, tenantConcurrency);
  // Lanes of their own keep broadcasts going while the others wait for a database.
  const broadcast = { ...base, lanes: new Lanes(concurrency, tenantConcurrency), seen: new Set<string>() };

  const consumers = subscriptions.topics('broadcast').map((topic) => ({
    topic,
    consumer: client.consume({
      topic,
      delivery: 'broadcast',
      open: (feed) => new BroadcastReader(broadcast, topic, feed),
    }),
  }));
  let retrier: Retrier | undefined;
  for (const topic of subscriptions.topics('shared')) {
    retrier ??= new Retrier({ ...base, lanes }, options.sweepInterval);
    const parts = { ...base, lanes, retrier };
    const consumer = client.consume({
      topic,
      delivery: 'shared',
      onRebalance,
      open: (feed) => new SharedReader(parts, topic, feed),
    });
    consumers.push({ topic, consumer });
  }

  return {
    consumers,
    wakeRetrier: () => retrier?.wake(),
    async stop(milliseconds) {
      stop.abort();
      if (!(await within(milliseconds, Promise.all([lanes.drain(), broadcast.lanes.drain()])))) {
        logger.warn({ milliseconds }, 'Stopping without the handlers that still run; their messages will come again');
      }
      await Promise.all([retrier?.stop(), ...consumers.map(({ consumer }) => consumer.stop())]);
    },
  };
}
