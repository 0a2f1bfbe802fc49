import { messageOf, repeat, type Logger, type Repeating } from 'leasehold/core';
import { Pool } from 'undici';

/** Where one instance of a service is reached. */
export interface Address {
  service: string;
  /** A scheme, a host and a port. */
  url: string;
  weight: number;
  zone?: string;
  /** The name on the server's certificate, where `url` holds a resolved address. */
  servername?: string;
}

/** In order of preference. */
export const HEALTH = ['ready', 'unknown', 'failing'] as const;

/** Shorter than a stopping service's drain delay, so that it gets no request by the time it closes. */
const PROBE_PAUSE_MS = 500;
const PROBE_TIMEOUT_MS = 2000;
const CONNECT_TIMEOUT_MS = 3000;
const LONGEST_ANSWER_BYTES = 2000;

class NotReady extends Error {}

/** One instance of a service: its connections and its health. */
export class Upstream {
  readonly service: string;
  readonly url: string;
  readonly servername: string | undefined;
  readonly pool: Pool;
  weight: number;
  zone: string | undefined;
  health: (typeof HEALTH)[number] = 'unknown';
  /** Why it is `failing`. `silent` means that no answer came, as against one that says it is not ready. */
  failure: { silent: boolean; reason: string } | undefined;
  /** The running total of smooth weighted round-robin. */
  credit = 0;
  readonly #probes: Repeating;
  readonly #logger: Logger;

  constructor({ service, url, weight, servername }: Address, logger: Logger) {
    this.service = service;
    this.url = url;
    this.weight = weight;
    const { protocol, hostname } = new URL(url);
    // Left out, it would be taken from the Host header, which is the client's.
    this.servername = protocol === 'https:' ? (servername ?? hostname) : undefined;
    this.pool = new Pool(url, { connectTimeout: CONNECT_TIMEOUT_MS, allowH2: false });
    this.#logger = logger;
    this.#probes = repeat(
      PROBE_PAUSE_MS,
      () => this.#probe(),
      (error) => this.markFailing(error),
    );
    this.probeNow();
  }

  probeNow(): void {
    this.#probes.wake();
  }

  markFailing(error: unknown): void {
    if (this.health === 'ready') {
      this.#logger.warn(
        { upstream: this.service, url: this.url, reason: messageOf(error) },
        'An instance is not ready',
      );
    }
    this.health = 'failing';
    this.failure = { silent: !(error instanceof NotReady), reason: messageOf(error) };
  }

  /** Requests under way are finished first. */
  async close(): Promise<void> {
    await this.#probes.stop();
    await this.pool.close();
  }

  async #probe(): Promise<void> {
    const { statusCode, headers, body } = await this.pool.request({
      method: 'GET',
      path: '/health/ready',
      servername: this.servername,
      headersTimeout: PROBE_TIMEOUT_MS,
      bodyTimeout: PROBE_TIMEOUT_MS,
    });
    // A server that is not Leasehold's may have no such route; answering at all is its sign of health.
    if (statusCode >= 500) {
      const isShort = Number(headers['content-length']) <= LONGEST_ANSWER_BYTES;
      const answer = await (isShort ? body.json() : body.dump()).catch(() => undefined);
      const { failing } = (answer ?? {}) as { failing?: unknown };
      const checks = Array.isArray(failing) ? `, and names as failing: ${failing.join(', ')}` : '';
      throw new NotReady(`/health/ready answered ${statusCode}${checks}`);
    }
    await body.dump();
    if (this.health === 'failing') this.#logger.info({ upstream: this.service, url: this.url }, 'An instance is ready');
    this.health = 'ready';
    this.failure = undefined;
  }
}
