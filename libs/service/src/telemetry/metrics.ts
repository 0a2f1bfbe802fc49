import { collectDefaultMetrics, Gauge, Histogram, Registry } from '@prometheus-io/client';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'leasehold/core';
import { wasEventStream } from '#http-internal';
import { shareWithDeadline } from '../host/share-with-deadline.ts';
import { PROBE } from '../host/probe-route.ts';
import { routeName } from './route-name.ts';
import { traceIdOf } from './trace-request.ts';

export interface Reading<Name extends string> {
  /** One of the gauges that were declared with the reader. */
  name: Name;
  /** Readings of one gauge with the same labels are added up. */
  value: number;
  /** Values come from a set that code or configuration bounds: never a tenant, a key or an id. */
  labels?: Record<string, string>;
}

export interface GaugeKind {
  /** What the gauge measures, for Prometheus's `HELP` line. */
  help: string;
  /** The names of its labels. */
  labels?: readonly string[];
}

const READ_DEADLINE_MS = 3000;
const BUCKETS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

/** Serves Prometheus, and sums the same readings up for the instance's report to control. */
export class Metrics {
  /** Prometheus's registry, for counters and histograms of your own. */
  readonly registry = new Registry();
  readonly #readers: (() => Promise<Reading<string>[]>)[] = [];
  readonly #gauges = new Map<string, Gauge<string>>();
  readonly #totals = { requests: 0, request_failures: 0 };
  readonly #logger: Logger;

  /** Serves `/metrics`, and times the app's requests. */
  constructor(app: FastifyInstance) {
    this.#logger = app.log;
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 200 });
    this.#timeRequests(app);
    app.get('/metrics', { config: PROBE, schema: { hide: true } }, async (_, reply) =>
      reply.type(this.registry.contentType).send(await this.#text()),
    );
  }

  /** Adds gauges named `leasehold_<name>`, which one call of `read` fills. */
  gauges<Name extends string>(
    kinds: Record<Name, GaugeKind>,
    read: () => Reading<NoInfer<Name>>[] | Promise<Reading<NoInfer<Name>>[]>,
  ): void {
    for (const [name, { help, labels = [] }] of Object.entries<GaugeKind>(kinds)) {
      this.#gauges.set(
        name,
        new Gauge({ name: `leasehold_${name}`, help, labelNames: labels, registers: [this.registry] }),
      );
    }
    this.#readers.push(shareWithDeadline(read, READ_DEADLINE_MS));
  }

  /** Each gauge summed over its labels, with the totals of requests and the memory in use. */
  async figures(): Promise<Record<string, number>> {
    const figures: Record<string, number> = { ...this.#totals, memory_bytes: process.memoryUsage.rss() };
    for (const { name, value } of await this.#read()) figures[name] = (figures[name] ?? 0) + value;
    return figures;
  }

  async #text(): Promise<string> {
    const readings = await this.#read();
    for (const gauge of this.#gauges.values()) {
      gauge.reset();
      // A reset leaves an unlabelled gauge at 0, which would end an alert just when its figure cannot be read.
      gauge.remove({});
    }
    for (const { name, labels = {}, value } of readings) this.#gauges.get(name)?.inc(labels, value);
    return this.registry.metrics();
  }

  /** A reader that fails, as it does while its database is away, must not take the other metrics with it. */
  async #read(): Promise<Reading<string>[]> {
    const skip = (err: unknown) => {
      this.#logger.debug({ err }, 'Some metrics could not be read');
      return [];
    };
    return (await Promise.all(this.#readers.map((read) => read().catch(skip)))).flat();
  }

  #timeRequests(app: FastifyInstance): void {
    const durations = new Histogram({
      name: 'leasehold_http_request_duration_seconds',
      help: 'Time from a request to its answer.',
      labelNames: ['method', 'route', 'status'],
      buckets: BUCKETS,
      registers: [this.registry],
    });
    app.addHook('onResponse', (request, reply, done) => {
      const { statusCode, elapsedTime } = reply;
      if (!request.routeOptions.config.background) {
        const labels = { method: request.method, route: routeName(request), status: statusCode };
        // How long a stream was open says nothing about speed.
        if (!wasEventStream(reply)) durations.observe(labels, elapsedTime / 1000);
        if (app.log.level === 'debug' || app.log.level === 'trace') {
          request.log.debug(
            { ...labels, traceId: traceIdOf(request), ms: Math.round(elapsedTime) },
            'A request was answered',
          );
        }
        this.#totals.requests++;
        if (statusCode >= 500) this.#totals.request_failures++;
      }
      done();
    });
  }
}
