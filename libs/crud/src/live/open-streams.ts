import { AsyncLocalStorage } from 'node:async_hooks';
import type { FastifyReply } from 'fastify';
import { whenClosed } from 'leasehold/http';
import type { Tenancy, Tenant } from 'leasehold/tenancy';
import { beginEventStream } from '#http-internal';
import { crudError } from '../errors.ts';
import { DatabaseWatches } from './feed/database-watches.ts';
import { TenantFeed } from './feed/tenant-feed.ts';
import { ChangeStream, type Reader } from './stream/change-stream.ts';
import { positionOf } from './stream/event-id.ts';
import { heartbeat, reloadEvent } from './stream/event-text.ts';
import { UnsentBytes } from './stream/unsent-bytes.ts';

const CHECK_MS = 500;
const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  // Proxies that compress an answer, and nginx, would hold events back.
  'cache-control': 'no-store, no-transform',
  'x-accel-buffering': 'no',
};

/** How many streams there may be. */
interface StreamLimits {
  readonly maxStreams: number;
  readonly maxStreamsPerTenant: number;
}

/** All streams of one app, whatever their group. While there is none, it has no timer and sends no query. */
export class OpenStreams {
  readonly #tenancy: Tenancy;
  readonly #isSuspending: (tenant: string) => boolean;
  readonly #watches: DatabaseWatches;
  /** The count includes the streams that are about to begin. */
  readonly #tenants = new Map<string, { feed: TenantFeed; count: number }>();
  readonly #unsentBytes = new UnsentBytes();
  readonly #closing = new Set<Promise<void>>();
  /** Work for many streams must not run as the request that happened to start it. */
  readonly #detached = AsyncLocalStorage.snapshot();
  #count = 0;
  #checker: NodeJS.Timeout | undefined;

  constructor(tenancy: Tenancy, isSuspending: (tenant: string) => boolean) {
    this.#tenancy = tenancy;
    this.#isSuspending = isSuspending;
    this.#watches = new DatabaseWatches(tenancy.logger);
  }

  /** Takes over the reply. It rejects only before anything has been written. */
  open(reply: FastifyReply, reader: Reader, lastId: string | undefined, limits: StreamLimits): Promise<void> {
    return this.#detached(async () => {
      const { response, audience, scope } = reader;
      const feed = this.#reserve(scope.tenant, limits);
      let [isClosed, stream] = [false, undefined as ChangeStream | undefined];
      whenClosed(reply, () => {
        isClosed = true;
        stream?.dispose();
        if (stream) feed.streams.delete(stream);
        this.#release(scope.tenant);
      });
      const head = await feed.head();
      reply.hijack();
      if (isClosed) return;

      const position = lastId === undefined ? head : positionOf(lastId, head.epoch, audience.key);
      response.writeHead(200, { ...(reply.getHeaders() as Record<string, string>), ...HEADERS });
      beginEventStream(reply);
      // Clients that were cut off together do not come back together.
      response.write(`retry: ${500 + Math.floor(Math.random() * 2500)}\n`);
      response.write(
        position ? heartbeat(position, audience.key) : reloadEvent('position-unknown', head, audience.key),
      );
      stream = new ChangeStream(reader, position ?? head, this.#unsentBytes, () => this.#detached(() => feed.wake()));
      feed.streams.add(stream);
      feed.wake();
    });
  }

  /** Resolves when the streams that have closed send no more queries. */
  async settled(): Promise<void> {
    await Promise.all([...this.#closing, this.#watches.settled()]);
  }

  #reserve(tenant: string, { maxStreams, maxStreamsPerTenant }: StreamLimits): TenantFeed {
    const own = this.#tenants.get(tenant) ?? {
      feed: new TenantFeed(tenant, this.#tenancy, this.#watches, () => this.#endRefused(tenant)),
      count: 0,
    };
    if (own.count >= maxStreamsPerTenant) {
      const message = `A tenant may have ${maxStreamsPerTenant} streams open on one instance. Close some, or share one.`;
      throw crudError('streams-limited', message);
    }
    if (this.#count >= maxStreams) {
      throw crudError('streams-full', `This instance has its ${maxStreams} streams open. Try again shortly.`);
    }
    this.#tenants.set(tenant, own);
    own.count++;
    if (this.#count++ === 0) this.#checker = setInterval(() => this.#checkAll(), CHECK_MS).unref();
    return own.feed;
  }

  #release(tenant: string): void {
    const own = this.#tenants.get(tenant)!;
    if (--this.#count === 0) clearInterval(this.#checker);
    if (--own.count > 0) return;
    this.#tenants.delete(tenant);
    const closing = own.feed.close().finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }

  #checkAll(): void {
    for (const [id, { feed }] of this.#tenants) {
      const tenant = this.#endRefused(id);
      if (tenant) feed.check(tenant);
    }
  }

  /** Ends the streams that would not be let in now, and gives the tenant if it is served. It looks only at memory. */
  #endRefused(id: string): Tenant | undefined {
    const found = this.#tenancy.locate(id);
    // The catalog answers at once for every tenant that is served.
    const tenant = found instanceof Promise ? void found.catch(() => {}) : found;
    const isSuspended = tenant?.status === 'suspended' || this.#isSuspending(id);
    const now = Date.now();
    for (const stream of this.#tenants.get(id)?.feed.streams ?? []) {
      const { stamp, endsAt, isOperator, hasFeature } = stream.reader;
      const isSameTenant = tenant !== undefined && this.#tenancy.lives.judge(id, stamp).verdict !== 'ended';
      if (!isSameTenant || now >= endsAt || (isSuspended && !isOperator) || !hasFeature()) stream.end();
    }
    return tenant;
  }
}
