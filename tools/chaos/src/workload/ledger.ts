import type { Isolation } from 'leasehold/tenancy';

// What the platform has told its clients. The checks hold it to this, and take nothing else on trust.

export interface Item {
  id: string;
  centsPerDay: number;
  stock: number;
}

/** When a request was first sent, and when it was answered, as `performance.now()`. */
export interface Receipt {
  key: string;
  sentAt: number;
  answeredAt: number;
}

export interface Deposit {
  cents: number;
  receipt: Receipt;
}

export interface Account {
  id: string;
  deposits: Deposit[];
}

export interface BookingRequest {
  itemId: string;
  accountId: string;
  quantity: number;
  from: string;
  to: string;
}

export interface Booking {
  id: string;
  request: BookingRequest;
  receipt: Receipt;
  /** An outcome that a client has read, which must therefore stand. */
  seen?: { as: string; at: number };
  /** When its approval or refusal was answered. */
  decidedAt?: number;
  cancellation?: Receipt;
}

/** The instants, as `Date.now()`, between which a tenant's schedule must run, and outside which it must not. */
export interface Lifetime {
  /** When its creation was asked for. */
  askedAt: number;
  activeAt: number;
  /** When the last fault was over. */
  owedUntil?: number;
  /** For a copy, which is muted: when the backup had been taken. */
  copiedAt?: number;
}

/** The schedule that the run adds to inventory. */
export const BEAT = { name: 'beat', every: 2000 };

/** What the receiver got at one tenant's endpoint. Times are as `performance.now()`. */
export interface WebhookLedger {
  requests: {
    id: string;
    bookingId: string;
    total: string;
    occurredAt: number;
    receivedAt: number;
    accepted: boolean;
  }[];
  /** The ids of those whose signature was wrong. */
  unverified: string[];
  /** Each from the start of a backup until it had been restored. */
  undone: { began: number; ended: number }[];
  /** For a muted copy: when its backup ended. */
  copiedAt?: number;
}

/** One tenant's part of the ledger. */
export interface Shop {
  tenant: string;
  isolation: Isolation;
  token: string;
  items: Item[];
  accounts: Account[];
  bookings: Booking[];
  webhooks: WebhookLedger;
  lifetime: Lifetime;
  /** Set once its deletion has been asked for. From then on it may refuse anything. */
  deleted?: true;
}

export const DAY_MS = 86_400_000;

export const toAmount = (cents: number) => (cents / 100).toFixed(2);
export const toCents = (amount: string) => Math.round(Number(amount) * 100);
