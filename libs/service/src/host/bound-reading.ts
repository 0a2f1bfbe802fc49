/**
 * Makes a reading safe to ask for at any rate: callers share the one under way, and it fails at the deadline. So a
 * server that hangs cannot hold up health, metrics or the instance's lease.
 */
export function boundReading<T>(read: () => T | Promise<T>, deadlineMs: number): () => Promise<T> {
  let underWay: Promise<T> | undefined;

  async function readInTime(): Promise<T> {
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(() => late.reject(new Error(`No answer came within ${deadlineMs} ms.`)), deadlineMs);
    try {
      return await Promise.race([read(), late.promise]);
    } finally {
      clearTimeout(timer);
    }
  }

  return () => (underWay ??= readInTime().finally(() => (underWay = undefined)));
}
