import type { Socket } from 'node:net';
import type { Connection as CoreClient } from 'mysql2';
import type { Connection as Client } from 'mysql2/promise';
import type { Query } from '../../database/database.ts';

const AS_WRITTEN = { rowsAsArray: true, dateStrings: true, bigNumberStrings: true };

/** Runs a query whose rows go to `onRow`, at its pace. Only the driver's callback API can do that. */
export function streamRows(client: Client, sql: string, onRow: NonNullable<Query['onRow']>): Promise<void> {
  const { connection } = client as unknown as { connection: CoreClient & { stream: Socket } };
  return new Promise<void>((resolve, reject) => {
    const fail = (error: Error) => {
      connection.off('error', fail);
      reject(error);
    };
    // The server would wait for ever to send the rest to a socket that is only half closed.
    const abandon = () => {
      connection.destroy();
      connection.stream.destroy();
      fail(Object.assign(new Error('it was closed while in use'), { fatal: true }));
    };
    // The driver tells a broken connection only to queries that have a callback.
    connection.on('error', fail);
    connection
      .query({ sql, ...AS_WRITTEN })
      .on('error', fail)
      .on('result', (row) => {
        const room = onRow(row as unknown as unknown[]);
        if (!room) return;
        connection.pause();
        room.then(() => connection.resume(), abandon);
      })
      .on('end', () => {
        connection.off('error', fail);
        resolve();
      });
  });
}
