import { newId } from 'leasehold/core';
import pg from 'pg';
import type { Bench } from '../../harness/bench.ts';
import { peerFolder } from '../../harness/peer-folder.ts';
import { STEPS, type Orders } from './orders.ts';

type Step = (order: string) => Promise<unknown>;

interface Peer {
  launch(systemDatabaseUrl: string, steps: Step[]): Promise<{ run: Step; stop: () => Promise<void> }>;
}

const WRITE = { name: 'write', text: 'insert into writes (id) values ($1)' };

export async function dbosOrders(bench: Bench, { adminUrl }: { adminUrl: string }): Promise<Orders> {
  const peer = (await import(new URL('index.mjs', peerFolder('dbos')).href)) as Peer;
  const urlOf = (database: string) => Object.assign(new URL(adminUrl), { pathname: database }).href;
  function open(connectionString: string): pg.Pool {
    // Idle connections stay, as Leasehold's do, while the other contender has its turn.
    const pool = new pg.Pool({ connectionString, idleTimeoutMillis: 30_000 });
    // A connection that is still closing when the server goes reports that.
    bench.onEnd(() => pool.on('error', () => {}).end());
    return pool;
  }

  const admin = open(adminUrl);
  for (const name of ['system', ...STEPS]) await admin.query(`create database dbos_${name}`);
  const pools = STEPS.map((name) => open(urlOf(`dbos_${name}`)));
  for (const pool of pools) await pool.query('create table writes (id uuid primary key)');
  const steps = pools.map((pool) => (id: string) => pool.query({ ...WRITE, values: [id] }));
  const { run, stop } = await peer.launch(urlOf('dbos_system'), steps);
  bench.onEnd(stop);

  let ended = 0;
  return {
    order: () => run(newId()).then(() => void ended++),
    ended: () => ended,
    writes: () => Promise.all(pools.map(async (pool) => (await pool.query('select from writes')).rows.length)),
  };
}
