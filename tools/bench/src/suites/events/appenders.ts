import { newId } from 'leasehold/core';
import { withTenant } from 'leasehold/tenancy';
import pg from 'pg';
import type { Bench } from '../../harness/bench.ts';
import type { Operation } from '../../harness/drive.ts';
import { peerFolder } from '../../harness/peer-folder.ts';
import { CONNECTIONS, Order, OrderStream, WRITERS, type Line, type Orders } from './orders.ts';

/** Durably appends one event to a stream that is at `version`. */
export type Appender = (streamId: string, version: number, data: Line, worker: number) => Promise<unknown>;

const EVENTS_PER_STREAM = 10;

/** The same work for every contender: each worker fills a stream of its own, then starts another. */
export function toOperation(append: Appender): Operation {
  const streams: { id: string; version: number }[] = [];
  return (worker, sequence) => {
    let stream = streams[worker];
    if (!stream || stream.version === EVENTS_PER_STREAM) stream = streams[worker] = { id: newId(), version: 0 };
    return append(stream.id, stream.version++, { sku: `SKU-${sequence}`, quantity: 2, price: '19.99' }, worker);
  };
}

const INSERT = (table: string) =>
  `insert into ${table} (tenant_id, stream_id, version, id, type, data) values ('writer', $1, $2, $3, 'line-added', $4)`;
const TABLE = (table: string) => `
  create table ${table} (tenant_id text, stream_id text, version int, id uuid not null, type text not null,
    data json not null, recorded_at timestamptz not null default now(), primary key (tenant_id, stream_id, version))`;

/** One prepared INSERT through a pg pool: no policy, no check, no outbox. */
export function bareInsert(bench: Bench, url: string): Promise<Appender> {
  return throughPool(bench, url, TABLE('bare_events'), INSERT('bare_events'));
}

/** The least that an append with an outbox row can cost: both rows in one prepared statement, and nothing else. */
export function handWritten(bench: Bench, url: string): Promise<Appender> {
  return throughPool(
    bench,
    url,
    `${TABLE('plain_events')};
     create table plain_outbox (position bigint generated always as identity primary key, id uuid, key text, data json)`,
    `with event as (${INSERT('plain_events')}) insert into plain_outbox (id, key, data) values ($3, $1, $4)`,
  );
}

/** Appends of different tenants share a commit too, but each change of tenant has to be admitted. */
export function leasehold({ events }: Orders, tenants: number): Appender {
  return (id, expectedVersion, data, worker) =>
    withTenant(WRITERS[worker % tenants]!, () =>
      events.append(OrderStream, id, [{ type: 'line-added', data }], { expectedVersion }),
    );
}

export function leaseholdCommands({ events }: Orders): Appender {
  return (id, _version, data) => withTenant(WRITERS[0]!, () => events.handle(Order, id, data));
}

export async function emmett(bench: Bench, url: string): Promise<Appender> {
  const { openEmmett } = (await import(new URL('index.mjs', peerFolder('emmett')).href)) as {
    openEmmett: (url: string) => Promise<{ append: Appender; close: () => Promise<void> }>;
  };
  const { append, close } = await openEmmett(url);
  bench.onEnd(close);
  return append;
}

async function throughPool(bench: Bench, url: string, tables: string, text: string): Promise<Appender> {
  const pool = new pg.Pool({ connectionString: url, max: CONNECTIONS });
  bench.onEnd(() => pool.end());
  await pool.query(tables);
  return (id, version, data) =>
    pool.query({ name: 'append', text, values: [id, version + 1, newId(), JSON.stringify(data)] });
}
