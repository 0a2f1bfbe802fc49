import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from 'leasehold/core';
import type { Api } from './api.ts';
import { decide, decisionOn } from './approvals.ts';
import { toAmount, type Account, type Booking, type BookingRequest, type Shop } from './ledger.ts';
import type { Order } from './plan-orders.ts';
import type { Lost } from './wind-back.ts';

const MAX_UNANSWERED = 128;
const SLOW_DECISION_MS = 1500;

/** The customers of one tenant id, whichever tenant has it. */
interface Clientele {
  underWay: Set<Promise<void>>;
  /** Set while they are told to send nothing. */
  held?: Promise<void>;
  toCancel: Booking[];
}

/** Places orders through the gateway, and writes each acknowledgement into the ledger. */
export class Customers {
  /** Answers that no client should get, whatever the faults. */
  readonly complaints: string[] = [];
  readonly #api: Api;
  readonly #shops: readonly Shop[];
  readonly #signal: AbortSignal;
  readonly #unanswered = new Set<Promise<void>>();
  readonly #clienteles: Clientele[];
  readonly #cancellers: Promise<void>[];
  #closed = false;

  constructor(api: Api, shops: readonly Shop[], signal: AbortSignal) {
    this.#api = api;
    this.#shops = shops;
    this.#signal = signal;
    this.#clienteles = shops.map(() => ({ underWay: new Set(), toCancel: [] }));
    this.#cancellers = shops.map((_, index) => this.#cancelInTurn(index));
  }

  /** Spreads the orders over a time, and resolves when all are on their way. */
  async send(orders: readonly Order[], milliseconds: number): Promise<void> {
    const start = performance.now();
    for (const [index, order] of orders.entries()) {
      while (this.#unanswered.size >= MAX_UNANSWERED) await Promise.race(this.#unanswered);
      if (this.#signal.aborted) return;
      this.#begin(order.shop, (shop) => this.#place(shop, order));
      const early = start + ((index + 1) * milliseconds) / orders.length - performance.now();
      if (early > 0) await sleep(early);
    }
  }

  /** Sends what a restore undid again, under the same keys, as clients would that keep their own records. */
  sendAgain(index: number, { deposits, bookings, decisions }: Lost): void {
    for (const { account, cents, receipt } of deposits) {
      this.#begin(index, (shop) => this.#deposit(shop, account, cents, receipt.key));
    }
    for (const { request, receipt } of bookings) this.#begin(index, (shop) => this.#book(shop, request, receipt.key));
    for (const booking of decisions) this.#begin(index, (shop) => decide(this.#api, shop, booking));
  }

  /** Runs `work` once the requests of these shops are answered, and keeps back new ones until it has ended. */
  async holding<T>(indexes: readonly number[], work: () => Promise<T>): Promise<T> {
    const clienteles = indexes.map((index) => this.#clienteles[index]!);
    const { promise, resolve } = Promise.withResolvers<void>();
    for (const clientele of clienteles) clientele.held = promise;
    try {
      await Promise.all(clienteles.flatMap(({ underWay }) => [...underWay]));
      return await work();
    } finally {
      for (const clientele of clienteles) clientele.held = undefined;
      resolve();
    }
  }

  /** Resolves when every booking and cancellation has been answered. */
  async finish(): Promise<void> {
    await Promise.all(this.#unanswered);
    this.#closed = true;
    await Promise.all(this.#cancellers);
  }

  #begin(index: number, work: (shop: Shop) => Promise<unknown>): void {
    const visit = this.#visit(index, work).finally(() => this.#unanswered.delete(visit));
    this.#unanswered.add(visit);
  }

  async #visit(index: number, work: (shop: Shop) => Promise<unknown>): Promise<void> {
    const clientele = this.#clienteles[index]!;
    while (clientele.held) await clientele.held;
    const shop = this.#shops[index]!;
    const done = work(shop).then(
      () => {},
      (error: unknown) => void (shop.deleted || this.complaints.push(`${shop.tenant}: ${messageOf(error)}`)),
    );
    clientele.underWay.add(done);
    await done;
    clientele.underWay.delete(done);
  }

  async #place(shop: Shop, order: Order): Promise<void> {
    const neighbour = this.#shops[(order.shop + 1) % this.#clienteles.length]!;
    const { quantity, from, to, foreign, depositCents } = order;
    if (depositCents !== undefined) await this.#deposit(shop, shop.accounts[order.account]!, depositCents);
    // No other check reads the notes. They give the items a history that runs through the faults.
    const notes = `Asked for from ${from} to ${to}`;
    if (order.cancels)
      await this.#api.patch(shop.token, `/inventory/admin/items/${shop.items[order.item]!.id}`, { notes });

    const itemId = (foreign === 'item' ? neighbour : shop).items[order.item]!.id;
    const accountId = (foreign === 'account' ? neighbour : shop).accounts[order.account]!.id;
    const [request, key] = [{ itemId, accountId, quantity, from, to }, randomUUID()];
    const [booking, second] = await Promise.all([
      this.#book(shop, request, key),
      order.twice ? this.#api.post(shop.token, '/rentals/bookings', request, key) : undefined,
    ]);
    if (order.cancels) this.#clienteles[order.shop]!.toCancel.push(booking);
    if (second && second.id !== booking.id)
      throw new Error(`One key made the bookings ${booking.id} and ${second.id}.`);
  }

  async #deposit({ token }: Shop, account: Account, cents: number, key?: string): Promise<void> {
    const path = `/billing/accounts/${account.id}/deposits`;
    const { receipt } = await this.#api.write(token, path, { amount: toAmount(cents) }, key);
    account.deposits.push({ cents, receipt });
  }

  async #book(shop: Shop, request: BookingRequest, key: string): Promise<Booking> {
    const booking = { request, ...(await this.#api.write(shop.token, '/rentals/bookings', request, key)) };
    shop.bookings.push(booking);
    if (!decisionOn(shop, request)) return booking;
    // Some signals come before their saga waits for them, and some after.
    if (request.quantity > 1) await sleep(SLOW_DECISION_MS);
    await decide(this.#api, shop, booking);
    return booking;
  }

  /** One loop for each shop, so that asking about pending bookings stays a trickle however many there are. */
  async #cancelInTurn(index: number): Promise<void> {
    const queue = this.#clienteles[index]!.toCancel;
    const cancel = async (shop: Shop, booking: Booking) => {
      // A restore has undone it, or it was an earlier tenant's.
      if (!shop.bookings.includes(booking)) return;
      const { status } = await this.#api.get(shop.token, `/rentals/bookings/${booking.id}`);
      if (status === 'pending') return void queue.push(booking);
      booking.seen = { as: status!, at: performance.now() };
      if (status !== 'confirmed') return;
      booking.cancellation = (await this.#api.write(shop.token, `/rentals/bookings/${booking.id}/cancel`, {})).receipt;
    };
    while ((queue.length > 0 || !this.#closed) && !this.#signal.aborted) {
      const booking = queue.shift();
      if (booking) await this.#visit(index, (shop) => cancel(shop, booking));
      if (!booking || queue.at(-1) === booking) await sleep(150);
    }
  }
}
