import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from 'leasehold/core';
import type { Api } from './api.ts';
import { toAmount, type Booking, type Shop } from './ledger.ts';
import type { Order } from './plan-orders.ts';

const MAX_UNANSWERED = 128;

/** Places orders through the gateway, and writes each acknowledgement into the ledger. */
export class Customers {
  /** Answers that no client should get, whatever the faults. */
  readonly complaints: string[] = [];
  readonly #api: Api;
  readonly #shops: readonly Shop[];
  readonly #signal: AbortSignal;
  readonly #unanswered = new Set<Promise<void>>();
  readonly #toCancel = new Map<Shop, Booking[]>();
  readonly #cancellers: Promise<void>[];
  #closed = false;

  constructor(api: Api, shops: readonly Shop[], signal: AbortSignal) {
    this.#api = api;
    this.#shops = shops;
    this.#signal = signal;
    this.#cancellers = shops.map((shop) => this.#cancelInTurn(shop));
  }

  /** Spreads the orders over a time, and resolves when all are on their way. */
  async send(orders: readonly Order[], milliseconds: number): Promise<void> {
    const start = performance.now();
    for (const [index, order] of orders.entries()) {
      while (this.#unanswered.size >= MAX_UNANSWERED) await Promise.race(this.#unanswered);
      if (this.#signal.aborted) return;
      const placing = this.#orComplain(this.#place(order)).finally(() => this.#unanswered.delete(placing));
      this.#unanswered.add(placing);
      const early = start + ((index + 1) * milliseconds) / orders.length - performance.now();
      if (early > 0) await sleep(early);
    }
  }

  /** Resolves when every booking and cancellation has been answered. */
  async finish(): Promise<void> {
    await Promise.all(this.#unanswered);
    this.#closed = true;
    await Promise.all(this.#cancellers);
  }

  async #place(order: Order): Promise<void> {
    const shop = this.#shops[order.shop]!;
    const neighbour = this.#shops[(order.shop + 1) % this.#shops.length]!;
    const { quantity, from, to, foreign, depositCents } = order;
    if (depositCents !== undefined) {
      const { id, deposits } = shop.accounts[order.account]!;
      await this.#api.post(shop.token, `/billing/accounts/${id}/deposits`, { amount: toAmount(depositCents) });
      deposits.push(depositCents);
    }

    const itemId = (foreign === 'item' ? neighbour : shop).items[order.item]!.id;
    const accountId = (foreign === 'account' ? neighbour : shop).accounts[order.account]!.id;
    const [request, key] = [{ itemId, accountId, quantity, from, to }, randomUUID()];
    const post = () => this.#api.post(shop.token, '/rentals/bookings', request, key);
    const [{ id }, second] = await Promise.all([post(), order.twice ? post() : undefined]);
    const booking = { id, request, cancelled: false };
    shop.bookings.push(booking);
    if (order.cancels) this.#toCancel.get(shop)!.push(booking);
    if (second && second.id !== id) throw new Error(`One key made the bookings ${id} and ${second.id}.`);
  }

  /** One loop for each shop, so that asking about pending bookings stays a trickle however many there are. */
  async #cancelInTurn(shop: Shop): Promise<void> {
    const queue: Booking[] = [];
    this.#toCancel.set(shop, queue);
    const cancel = async (booking: Booking) => {
      const { status } = await this.#api.get(shop.token, `/rentals/bookings/${booking.id}`);
      if (status === 'pending') return void queue.push(booking);
      booking.seenAs = status;
      if (status !== 'confirmed') return;
      await this.#api.post(shop.token, `/rentals/bookings/${booking.id}/cancel`);
      booking.cancelled = true;
    };
    while ((queue.length > 0 || !this.#closed) && !this.#signal.aborted) {
      const booking = queue.shift();
      if (booking) await this.#orComplain(cancel(booking));
      if (!booking || queue.at(-1) === booking) await sleep(150);
    }
  }

  #orComplain(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => void this.complaints.push(messageOf(error)));
  }
}
