import { messageOf, type Logger } from 'leasehold/core';
import { pause } from '#core-internal';
import type { IncomingRecord, PartitionFeed, PartitionReader } from '../broker/broker.ts';
import { envelopeOf, readMessage, type Envelope } from '../contracts/envelope.ts';
import { lifeKeyOf } from '../contracts/life-stamp.ts';
import type { Message } from '../contracts/message.ts';
import { afterFailure } from '../parking/next-attempt.ts';
import { FetchWindow } from './fetch-window.ts';
import type { Handlers } from './handlers.ts';
import type { Lanes } from './lanes.ts';
import type { Task } from './scheduler.ts';
import type { Subscription, Subscriptions } from './subscriptions.ts';

const REMEMBERED_IDS = 10_000;

interface BroadcastParts {
  subscriptions: Subscriptions;
  handlers: Pick<Handlers, 'handle'>;
  scheduler: Lanes;
  logger: Logger;
  stopping: AbortSignal;
}

type Item = Task & { offset: number; bytes: number };

/** Opens readers that give a partition's records to the broadcast subscriptions. They need no database. */
export function broadcastReaders({ subscriptions, handlers, scheduler, logger, stopping }: BroadcastParts) {
  /** The latest messages, standing in for the inbox: a late duplicate must not undo what came after it. */
  const seen = new Set<string>();

  function isNew({ tenant, source, id }: Message, { headers }: Envelope): boolean {
    const name = `${tenant}\0${lifeKeyOf(headers)}\0${source}\0${id}`;
    if (seen.has(name)) return false;
    if (seen.add(name).size > REMEMBERED_IDS) seen.delete(seen.values().next().value!);
    return true;
  }

  async function deliver(subscription: Subscription, message: Message, envelope: Envelope): Promise<void> {
    let record = { attempts: 0, outages: 0 };
    while (!stopping.aborted) {
      const failure = await handlers.handle(subscription, message, envelope);
      if (!failure) return;
      const { exhausted, reason, wait } = (record = afterFailure(subscription, record, failure));
      const fields = { subscription: subscription.name, tenant: message.tenant, messageId: message.id, reason };
      if (exhausted) return logger.error(fields, 'A broadcast subscription has given up on a message');
      await pause(wait, stopping);
    }
  }

  function itemOf(record: IncomingRecord, topic: string, window: FetchWindow<Item>): Item | undefined {
    const { offset, value } = record;
    const envelope = envelopeOf(record);
    let message: Message;
    try {
      message = readMessage(envelope);
    } catch (error) {
      return void logger.warn({ topic, offset, reason: messageOf(error) }, 'A broadcast passes over a broken message');
    }
    const takers = subscriptions.matching('broadcast', topic, message);
    if (takers.length === 0) return undefined;
    const item = { offset, bytes: value?.length ?? 0, tenant: message.tenant, key: `${topic} ${message.key}`, run };
    async function run(): Promise<void> {
      if (isNew(message, envelope)) for (const subscription of takers) await deliver(subscription, message, envelope);
      window.finish(item);
    }
    return item;
  }

  return (topic: string, feed: PartitionFeed): PartitionReader => {
    const window = new FetchWindow<Item>(feed);
    return {
      push(records, next) {
        for (const record of records) {
          const item = itemOf(record, topic, window);
          window.advance(record.offset, item);
          if (item) scheduler.add(item);
        }
        window.passTo(next);
      },
      position: () => window.position(),
      close: () => window.items.forEach((item) => scheduler.withdraw(item)),
    };
  };
}
