import type { ConnectionOptions } from 'node:tls';
import type { Duration } from 'leasehold/core';

export type KafkaSasl =
  | { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string }
  | { mechanism: 'oauthbearer'; oauthBearerProvider: () => Promise<{ value: string }> };

export interface KafkaOptions {
  /** `host:port` of each broker to ask first, as a list or separated by commas. */
  brokers: readonly string[] | string;
  /** Put before every topic and consumer group, so that deployments can share a cluster. */
  topicPrefix?: string;
  /** `true`, or the options of `tls.connect`. */
  ssl?: boolean | ConnectionOptions;
  sasl?: KafkaSasl;
  /** For topics that do not exist yet. Existing ones are never changed. */
  topics?: {
    /** The default is 6. It bounds how many instances of a service share a topic. */
    partitions?: number;
    /** The default is the number of brokers, up to 3. */
    replicas?: number;
    /** The default is 7 days. Keep the inbox for longer than this. */
    retention?: Duration;
  };
  /** How long a dead or frozen instance keeps its partitions. The default is 6 s, the least that Kafka allows. */
  sessionTimeout?: Duration;
}
