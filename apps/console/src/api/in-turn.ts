// A browser opens six connections to a host over HTTP/1.1. Reads from a service that hangs must not take them all, or
// nothing could be read from the others, not even which one hangs.
const MOST_READS = 5;
const MOST_READS_OF_ONE = 2;

const underWay: string[] = [];
let nextEnd = Promise.withResolvers<void>();

const hasRoomFor = (service: string) =>
  underWay.length < MOST_READS && underWay.filter((other) => other === service).length < MOST_READS_OF_ONE;

/** Runs a read from a service once there is a connection to spare for it, or its signal has been aborted. */
export async function inTurn<Answer>(service: string, signal: AbortSignal, read: () => Promise<Answer>) {
  const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve));
  while (!hasRoomFor(service) && !signal.aborted) await Promise.race([nextEnd.promise, aborted]);
  underWay.push(service);
  try {
    return await read();
  } finally {
    underWay.splice(underWay.indexOf(service), 1);
    nextEnd.resolve();
    nextEnd = Promise.withResolvers();
  }
}
