import type { Logger } from 'leasehold/core';
import type { BrokerCheck, BrokerRight, TopicUse } from './rights.ts';

/** Where services say what their databases have kept. It has one partition, and keeps each key's last record. */
export const HISTORY_TOPIC = 'leasehold.history';

export interface OutgoingRecord {
  /** `<tenant>/<key>`. */
  key: string;
  /** The CloudEvent's attributes, and the publisher's own headers. */
  headers: Record<string, string>;
  /** The data, as JSON. */
  value: string;
  /** By default the key decides. */
  partition?: number;
}

export interface IncomingRecord {
  /** Its place in its partition. */
  offset: number;
  /** When it was sent, in milliseconds since the epoch. */
  timestamp?: number;
  /** Any bytes, since other clients may have sent it. */
  key: Buffer | null;
  /** With lower-case names. Of a repeated header, the last. */
  headers: Record<string, string>;
  /** Not checked yet. */
  value: Buffer | null;
}

/** A stretch of a partition. Reading goes on at `next`, and has caught up once that reaches `end`. */
export interface ReadRecords {
  /** In the order of their offsets. */
  records: IncomingRecord[];
  /** The offset to ask for next. */
  next: number;
  /** The offset after the partition's last record. */
  end: number;
}

/** One partition, for as long as this instance holds it without a break. */
export interface PartitionFeed {
  /** Counted from 0. */
  readonly partition: number;
  /** The offset at which reading starts. */
  readonly start: number;
  /** The offset after the last record that existed then. */
  readonly end: number;
  /** Stops fetching. Records that were already fetched may still come. */
  pause(): void;
  /** Ends a pause. */
  resume(): void;
}

export interface PartitionReader {
  /**
   * Takes records in order and returns at once, so that no handler holds up fetches or heartbeats. Below `next` there
   * are no others: an offset may hold a transaction's marker, or a record that was aborted.
   */
  push(records: readonly IncomingRecord[], next: number): void;
  /** Every record below this offset has been dealt with durably. Nothing else is ever committed. */
  position(): number;
  /** The partition is lost. What lies beyond `position` will be delivered again. */
  close(): void;
}

/** What the broker has of a group's place in one partition: offset 0 and no label, if nothing. */
export interface CommittedOffset {
  /** Counted from 0. */
  partition: number;
  /** The first record that is not dealt with. */
  offset: number;
  /** The `label` of the store that committed it, if one did. */
  label: string | null;
}

/** The authority on where a shared consumer is. The broker gets a copy, for its tools to show the lag. */
export interface PositionStore {
  /** Goes with every offset that the broker gets. */
  readonly label: string;
  /** Where to start each of these partitions. */
  load(committed: readonly CommittedOffset[]): Promise<Map<number, number>>;
  /** Called before the broker is told the same. */
  save(positions: readonly (readonly [partition: number, position: number])[]): Promise<void>;
}

export interface ConsumerOptions {
  /** Without the prefix. */
  topic: string;
  /** `shared`: the service's instances divide the topic, from its beginning. `broadcast`: all of it, from now on. */
  delivery: 'shared' | 'broadcast';
  /** A broadcast has none. */
  positions?: PositionStore;
  /** Called whenever this instance gets a partition. */
  open(feed: PartitionFeed): PartitionReader;
  /** An instance has joined or left. */
  onRebalance?(): void;
}

export interface Consumer {
  /** Resolves once the starting position is fixed, or the first attempt at that has failed. */
  readonly positioned: Promise<void>;
  /** Whether it has joined its group. */
  ready(): boolean;
  /** For how many milliseconds the oldest unfinished record of some partition has stayed the same. */
  standstill(): number;
  /** How many records of its partitions are not dealt with. */
  lag(): Promise<number>;
  /** Commits the readers' positions and leaves the group. */
  stop(): Promise<void>;
}

export interface BrokerClient {
  /** Creates the topic if it is missing. */
  prepare(topic: string): Promise<void>;
  /**
   * Resolves only if every record is stored, each key's in order. It throws `message-too-large`, `topic-refused` or
   * `broker-unavailable`, after which any prefix of a key's records may have been stored.
   */
  send(topic: string, records: readonly OutgoingRecord[]): Promise<void>;
  /** @internal A new id for a key of the tenant's. Messages whose keys were made together are cheaper to send together. */
  readonly newKey: (tenant: string) => string;
  /** Writes to the one partition of `HISTORY_TOPIC`. */
  sendNotice(key: string, value: string): Promise<void>;
  /** About a megabyte of records from an offset on, or from the oldest if that offset is not kept. It does not wait. */
  read(topic: string, partition: number, from: number): Promise<ReadRecords>;
  /** The offset after each partition's last record. */
  ends(topic: string): Promise<Map<number, number>>;
  /** What the service has committed for each partition. */
  committed(topic: string): Promise<CommittedOffset[]>;
  /** Starts a consumer, which outlasts outages until it is stopped. */
  consume(options: ConsumerOptions): Consumer;
  /** Says so once no broker has answered for some seconds. It looks only while it is asked. */
  problem(): string | undefined;
  /** What the broker has to allow for this use. */
  rightsFor(use: TopicUse): BrokerRight[];
  /** Asks the broker about each of those rights, and changes nothing there. */
  check(use: TopicUse): Promise<BrokerCheck>;
  /** Disconnects. Stop the consumers first. */
  close(): Promise<void>;
}

/** Made by `kafkaBroker`. Its members are the seam between the adapter and the rest, not an extension point. */
export interface Broker {
  /** Stands before every topic and consumer group. */
  readonly topicPrefix: string;
  /** Connects lazily. */
  client(service: string, logger: Logger): BrokerClient;
}
