import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'undici';
import type { Bench } from '../harness/bench.ts';
import { drive, type Operation } from '../harness/drive.ts';
import { startPeers } from './gateway/start-peers.ts';
import { startPlatform } from './gateway/start-platform.ts';

const LIMIT = 200;

type Client = () => Promise<number>;

export default async function gateway(bench: Bench): Promise<void> {
  const { signer, ports } = await startPlatform(bench, LIMIT);

  async function client(port: number, path: string, tenant: string): Promise<Client> {
    const pool = new Pool(`http://127.0.0.1:${port}`, { connections: 64 });
    bench.onEnd(() => pool.destroy());
    const headers = { authorization: `Bearer ${await signer.sign({ subject: 'ann', roles: ['admin'], tenant })}` };
    return async () => {
      const { statusCode, body } = await pool.request({ method: 'GET', path, headers });
      await body.dump();
      return statusCode;
    };
  }

  await bench.compare({
    name: 'A route that does nothing',
    unit: 'requests/s',
    contenders: await warmed(bench, {
      'bare Fastify': succeeding(await client(ports.bare, '/item', 'unlimited')),
      'with token, role and flow protection': succeeding(await client(ports.guarded, '/item', 'unlimited')),
    }),
  });
  const peers = await startPeers(bench, ports.guarded);
  await bench.compare({
    name: 'That route behind a proxy',
    unit: 'requests/s',
    contenders: await warmed(bench, {
      'the service alone': succeeding(await client(ports.guarded, '/item', 'unlimited')),
      'through the gateway': succeeding(await client(ports.gateway, '/shop/item', 'unlimited')),
      'through nginx': succeeding(await client(peers.nginx, '/shop/item', 'unlimited')),
      'through @fastify/reply-from': succeeding(await client(peers.replyFrom, '/shop/item', 'unlimited')),
    }),
    targets: { 'through the gateway': 0.5 },
  });
  const through = (tenant: string) => client(ports.gateway, '/shop/item', tenant);
  await neighbourOfAFlood(bench, await through('neighbour'), await through('flooder'));
}

/** A proxy's code is still being compiled after some 20,000 requests, and a round has a fraction of that. */
async function warmed<Contenders extends Record<string, Operation>>(bench: Bench, contenders: Contenders) {
  for (const operation of Object.values(contenders)) await drive(operation, 16, bench.size(4000, 100));
  return contenders;
}

function succeeding(send: Client) {
  return async () => {
    const status = await send();
    if (status !== 200) throw new Error(`A request was answered with ${status}.`);
  };
}

async function neighbourOfAFlood(bench: Bench, neighbour: Client, flooder: Client): Promise<void> {
  const seconds = bench.size(4, 1);
  const alone = [];
  const beside = [];
  const flood = [];
  for (let round = 0; round < bench.size(3, 1); round++) {
    alone.push(...(await atRate(neighbour, LIMIT / 2, seconds)));
    const [own, other] = await Promise.all([
      atRate(neighbour, LIMIT / 2, seconds),
      atRate(flooder, LIMIT * 10, seconds),
    ]);
    beside.push(...own);
    flood.push(...other);
  }
  const times = (calls: { ms: number }[]) => calls.map(({ ms }) => ms);
  bench.latency('Neighbour, alone', times(alone));
  bench.latency('Neighbour, beside a flood at 10 times the limit', times(beside));
  const errors = [...alone, ...beside].filter(({ status }) => status !== 200).length;
  bench.figure("Neighbour's errors", errors, 'requests', { atMost: 0 });
  const refused = flood.filter(({ status }) => status === 429).length;
  bench.figure('Flood refused', (100 * refused) / flood.length, '%', { atLeast: 75 });
}

/** Sends on a schedule and never waits for answers, so that a slow server cannot lower its own load. */
async function atRate(send: Client, perSecond: number, seconds: number) {
  const startedAt = performance.now();
  const calls = [];
  for (let sent = 0; sent < perSecond * seconds; sent++) {
    const early = startedAt + (sent * 1000) / perSecond - performance.now();
    if (early > 0) await sleep(early);
    const sentAt = performance.now();
    calls.push(send().then((status) => ({ status, ms: performance.now() - sentAt })));
  }
  return Promise.all(calls);
}
