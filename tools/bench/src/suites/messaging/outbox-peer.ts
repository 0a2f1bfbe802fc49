import type { Message } from 'kafkajs';
import { peerFolder } from '../../harness/peer-folder.ts';
import { until, type Rig } from './rig.ts';

type Send = (message: Message) => Promise<unknown>;

interface Peer {
  prepare(options: object): Promise<(send: Send) => () => Promise<void>>;
}

/**
 * pg-transactional-outbox as a contender. Its handler gets one message at a time and marks the row in a transaction of
 * its own, so it sends one message a request; it deletes rows only later, which is not timed. Neither is its start.
 */
export async function outboxPeer(rig: Rig, listener: 'replication' | 'polling', rows: number, send: Send) {
  const peer = (await import(new URL('index.mjs', peerFolder('pg-transactional-outbox')).href)) as Peer;
  await (await rig.connect()).query(`create database ${listener}`);
  const url = Object.assign(new URL(rig.adminUrl), { pathname: listener }).href;
  const client = await rig.connect(url);
  const isEmpty = async (sql: string) => (await client.query(sql)).rowCount === 0;

  return {
    async round(): Promise<number> {
      const listen = await peer.prepare({ listener, client, url, rows, ...rig.sampleRow('drain') });
      let [startedAt, sent] = [0, 0];
      const stop = listen(async (message) => {
        startedAt ||= performance.now();
        await send(message);
        sent++;
      });
      await until(() => sent >= rows);
      const rate = (rows * 1000) / (performance.now() - startedAt);
      await until(() => isEmpty('select from outbox where processed_at is null limit 1'));
      await stop();
      await until(() => isEmpty('select from pg_replication_slots where active'));
      return rate;
    },
  };
}
