import { startKafka, startPostgres, type KafkaClusterOptions, type PostgresServerOptions } from 'leasehold/testing';
import { compare, type Comparison } from './compare.ts';
import { judge, type Bounds, type Result } from './result.ts';
import { median, percentile } from './statistics.ts';

/** The default export of each file in `suites/`. */
export type Suite = (bench: Bench) => Promise<void>;

/** What a suite measures with. */
export class Bench {
  readonly quick: boolean;
  readonly results: Result[] = [];
  readonly #cleanUps: (() => unknown)[] = [];

  constructor(quick: boolean) {
    this.quick = quick;
  }

  /** Picks an amount of work by the kind of run. */
  size<T>(full: T, quick: T): T {
    return this.quick ? quick : full;
  }

  /** A server of the suite's own, with durability on. It is stopped when the suite ends. */
  async postgres(options?: PostgresServerOptions) {
    const server = await startPostgres(options);
    this.onEnd(() => server.stop());
    return server;
  }

  async kafka(options?: KafkaClusterOptions) {
    const cluster = await startKafka(options);
    this.onEnd(() => cluster.stop());
    return cluster;
  }

  /** Clean-ups run last first, also after a failure. */
  onEnd(cleanUp: () => unknown): void {
    this.#cleanUps.push(cleanUp);
  }

  async compare<Name extends string>(comparison: Comparison<Name>): Promise<Result[]> {
    const results = await compare(comparison, this.quick);
    this.results.push(...results);
    return results;
  }

  /** Reports a plain figure, such as a count or a size. */
  figure(name: string, value: number, unit: string, target?: Bounds): void {
    this.results.push(judge({ name, value, unit }, target));
  }

  /** Reports how many times one contender's figure is another's, round by round. */
  versus(name: string, ours: Result, peer: Result, atLeast: number): void {
    this.figure(name, median(ours.rounds!.map((figure, round) => figure / peer.rounds![round]!)), 'times', { atLeast });
  }

  /** Reports the median and the 99th percentile of some times in milliseconds. */
  latency(name: string, samples: readonly number[], targets: { p50?: number; p99?: number } = {}): void {
    this.figure(`${name}, p50`, percentile(samples, 0.5), 'ms', { atMost: targets.p50 });
    this.figure(`${name}, p99`, percentile(samples, 0.99), 'ms', { atMost: targets.p99 });
  }

  /** The bytes of live heap, after a full collection. */
  heapUsed(): number {
    globalThis.gc?.();
    return process.memoryUsage().heapUsed;
  }

  async end(): Promise<void> {
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) {
      await Promise.resolve().then(cleanUp).catch(console.error);
    }
  }
}
