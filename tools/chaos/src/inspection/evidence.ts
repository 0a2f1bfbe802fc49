import type { BookingRequest } from '../workload/ledger.ts';

// What was found in the databases and through the API once everything had settled.

export interface EventRow {
  streamId: string;
  version: number;
  type: string;
  data: Partial<BookingRequest & Record<'total' | 'reason' | 'amount' | 'balance' | 'bookingId', string>>;
}

/** One recorded change of an item. A side is null where there was no row. */
export interface ItemChange {
  id: string;
  before: object | null;
  after: object | null;
}

/** An item and its history, as the API gives them. */
export interface ServedItem {
  row: { id: string };
  entries: { changes: Record<string, { to: unknown }> }[];
}

/** One tenant's rows, from wherever each service says that the tenant lives. Events are in the order of versions. */
export interface ShopEvidence {
  bookingEvents: EventRow[];
  accountEvents: EventRow[];
  inventoryFences: { key: string }[];
  billingFences: { key: string }[];
  sagas: { id: string; run: string; status: string; failure: { kind: string; message?: string } | null }[];
  /** A saga's id for each signal in its history. */
  signals: { id: string }[];
  holds: (Omit<BookingRequest, 'accountId'> & { bookingId: string })[];
  items: { id: string; stock: number }[];
  /** An instant for each run of the schedule that has taken effect. */
  beats: { at: number }[];
  itemRows: { id: string; row: object }[];
  itemChanges: ItemChange[];
  servedItems: ServedItem[];
  usage: { itemId: string; bookings: number }[];
  bookingList: (BookingRequest & { id: string; status: string; total: string | null; reason: string | null })[];
  accountList: { id: string; balance: string }[];
  statement: { accountId: string; position: number; kind: string; amount: string; balance: string }[];
  webhookLog: { id: string; bookingId: string; attempts: { at: string }[] }[];
  /** The isolation that control and each service report. */
  isolation: Record<string, string>;
  /** By account, as the API answers: from a snapshot and the events after it. */
  balances: Record<string, string>;
  /** The answers to another tenant who asks for this one's resources. */
  answersToStranger: { path: string; status: number }[];
}

export interface Evidence {
  shops: Record<string, ShopEvidence>;
  /** How many rows each tenant has in each table, and where its service says that the tenant lives. */
  census: {
    tenant: string;
    database: string;
    schema: string;
    table: string;
    rows: number;
    placement?: { database: string; schema: string };
  }[];
  heldMessages: { service: string; tenant: string; type: string; state: string; reason: string | null }[];
}
