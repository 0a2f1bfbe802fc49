// Loaded into each process of the run's stack by `--import`. It stands in for a network that first loses answers and
// then resets connections. A proxy could not do that for Kafka, whose clients go to the brokers' own addresses.
import { subscribe } from 'node:diagnostics_channel';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { CutOrder } from './cut-connections.ts';

const sockets = new Set<Socket>();

subscribe('net.client.socket', (message) => {
  const { socket } = message as { socket: Socket };
  sockets.add(socket);
  socket.once('close', () => sockets.delete(socket));
});

process.on('SIGUSR2', () => {
  const file = `${process.env.CHAOS_FOLDER}/cut-${process.pid}`;
  const { addresses, deafMs } = JSON.parse(readFileSync(file, 'utf8')) as CutOrder;
  const doomed = [...sockets].filter((socket) => addresses.includes(`${socket.remoteAddress}:${socket.remotePort}`));
  // What the process writes still arrives, so the other side commits or stores things that this one never hears of.
  for (const socket of doomed) socket.push = () => true;
  setTimeout(() => {
    const reset = () => Object.assign(new Error('read ECONNRESET'), { code: 'ECONNRESET', syscall: 'read' });
    for (const socket of doomed) socket.destroy(reset());
    writeFileSync(file, String(doomed.length));
    renameSync(file, `${file}.done`);
  }, deafMs);
});
