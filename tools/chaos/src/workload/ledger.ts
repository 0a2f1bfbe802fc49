import type { Isolation } from 'leasehold/tenancy';

// What the platform has told its clients. The checks hold it to this, and take nothing else on trust.

export interface Item {
  id: string;
  centsPerDay: number;
  stock: number;
}

export interface Account {
  id: string;
  /** The acknowledged deposits, in cents. */
  deposits: number[];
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
  /** An outcome that a client has read, which must therefore stand. */
  seenAs?: string;
  /** Whether a cancellation was acknowledged. */
  cancelled: boolean;
}

/** One tenant's part of the ledger. */
export interface Shop {
  tenant: string;
  isolation: Isolation;
  token: string;
  items: Item[];
  accounts: Account[];
  bookings: Booking[];
}

export const DAY_MS = 86_400_000;

export const toAmount = (cents: number) => (cents / 100).toFixed(2);
export const toCents = (amount: string) => Math.round(Number(amount) * 100);
