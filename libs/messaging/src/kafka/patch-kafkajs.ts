import { createRequire } from 'node:module';
import type * as KafkaJs from 'kafkajs';
import { decompressors } from './decompressors.ts';
import { recordEncoder, type Encoder } from './record-encoder.ts';

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

interface Runner {
  eachBatch: KafkaJs.EachBatchHandler;
  handleBatch: (this: Runner, batch: KafkaJs.Batch & { isEmptyDueToFiltering(): boolean }) => Promise<void>;
}

const takesEmptyBatches = new WeakSet<KafkaJs.EachBatchHandler>();
const require = createRequire(import.meta.url);
let library: typeof KafkaJs | undefined;

/** Loads KafkaJS on first use, so that a process which only defines contracts does without it, and mends it once. */
export function kafkajs(): typeof KafkaJs {
  if (library) return library;
  library = require('kafkajs') as typeof KafkaJs;

  // Unpatched, every idle connection re-arms a 1 ms timer for ever.
  const { prototype } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };

  // Unpatched, a batch with only transactions' markers or aborted records is passed over, and no handler hears how far.
  const runner = (require('kafkajs/src/consumer/runner') as { prototype: Runner }).prototype;
  const { handleBatch } = runner;
  runner.handleBatch = function (batch) {
    if (takesEmptyBatches.has(this.eachBatch) && batch.isEmptyDueToFiltering()) batch.isEmpty = () => false;
    return handleBatch.call(this, batch);
  };

  // Its own takes three times as long. The module is first read when a producer sends.
  const records = require.resolve('kafkajs/src/protocol/recordBatch/record/v0');
  require(records);
  require.cache[records]!.exports = recordEncoder(require('kafkajs/src/protocol/encoder') as new () => Encoder);

  // Other clients choose their own codec, and a batch in an unknown one stops a KafkaJS consumer.
  const { CompressionCodecs, CompressionTypes } = library;
  for (const name of ['Snappy', 'LZ4', 'ZSTD'] as const) {
    try {
      CompressionCodecs[CompressionTypes[name]]();
    } catch {
      CompressionCodecs[CompressionTypes[name]] = () => ({ decompress: decompressors[name] });
    }
  }
  return library;
}

/** KafkaJS's own sockets, without Nagle's algorithm: that holds a request back until the one before is acknowledged. */
export function promptSockets(): KafkaJs.ISocketFactory {
  const open = (require('kafkajs/src/network/socketFactory') as () => KafkaJs.ISocketFactory)();
  return (options) => open(options).setNoDelay();
}

/** KafkaJS keeps to itself the part that can fetch without a consumer group. */
export function clusterOf(kafka: KafkaJs.Kafka): KafkaJs.Cluster {
  const key = Object.getOwnPropertySymbols(kafka).find(({ description }) => description?.endsWith(':createCluster'))!;
  const create = (kafka as unknown as Record<symbol, (options: object) => KafkaJs.Cluster>)[key]!;
  return create({ metadataMaxAge: 300_000, allowAutoTopicCreation: false });
}

/** Has a handler called for batches that hold no message, too. Other consumers in the process are left as they are. */
export function withEmptyBatches(handler: KafkaJs.EachBatchHandler): KafkaJs.EachBatchHandler {
  takesEmptyBatches.add(handler);
  return handler;
}

/** A fetched partition as a consumer would see it: from the offset on, with no markers and nothing that was aborted. */
export function batchOf(topic: string, from: number, fetched: object): KafkaJs.Batch {
  const Batch = require('kafkajs/src/consumer/batch') as new (...args: unknown[]) => KafkaJs.Batch;
  return new Batch(topic, String(from), fetched);
}

/** OAUTHBEARER. A broker refuses a token with an answer that is not empty, which KafkaJS takes for a success. */
export function bearerSignIn(sasl: object): KafkaJs.Mechanism {
  type Provider = KafkaJs.Mechanism['authenticationProvider'];
  const builtIn = (require('kafkajs/src/broker/saslAuthenticator/oauthBearer') as (sasl: object) => Provider)(sasl);
  const response = {
    // The first four bytes are the length.
    decode: (answer: Buffer) => answer.subarray(4),
    parse(refusal: Buffer): undefined {
      if (refusal.length > 0) throw new Error(refusal.toString());
    },
  };
  return {
    mechanism: 'oauthbearer',
    authenticationProvider: (args) =>
      builtIn({ ...args, saslAuthenticate: ({ request }) => args.saslAuthenticate({ request, response }) }),
  };
}
