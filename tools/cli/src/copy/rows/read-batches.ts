import type { Session } from 'leasehold/datasource';
import type { Reading } from '../dialect.ts';
import type { Row } from '../table.ts';

/** Small enough that a batch is collected while it is young. */
const BATCH_CHARACTERS = 200_000;
/** What a value costs apart from its text. */
const OVERHEAD = 4;

/**
 * The rows of one query, in batches of about one size in bytes. The next batch is read while the caller works on one,
 * and then the server is made to wait. Leaving early closes the connection.
 */
export async function* readBatches(on: Session, sql: string, readings: readonly Reading[]): AsyncGenerator<Row[]> {
  const tidiers = readings.map(({ tidy }) => tidy);
  const ready: Row[][] = [];
  let [batch, size]: [Row[], number] = [[], 0];
  let state: 'reading' | 'ended' | 'left' = 'reading' as const;
  let [news, room] = [Promise.withResolvers<void>(), undefined as PromiseWithResolvers<void> | undefined];

  function onRow(row: unknown[]): Promise<void> | undefined {
    if (state === 'left') return Promise.reject(new Error('The reader has left.'));
    for (let at = 0; at < row.length; at++) {
      const tidy = tidiers[at];
      if (tidy && row[at] !== null) row[at] = tidy(row[at] as never);
      size += ((row[at] as string | null)?.length ?? 0) + OVERHEAD;
    }
    batch.push(row as Row);
    if (size < BATCH_CHARACTERS) return undefined;
    ready.push(batch);
    [batch, size] = [[], 0];
    news.resolve();
    return ready.length > 1 && !room ? (room = Promise.withResolvers()).promise : undefined;
  }

  const query = on.batch([{ sql, onRow }]);
  const end = () => {
    state = 'ended';
    news.resolve();
  };
  const ended = query.then(end, end);
  try {
    while (state === 'reading' || ready.length > 0) {
      const next = ready.shift();
      if (ready.length <= 1) room = void room?.resolve();
      if (next) yield next;
      else await (news = Promise.withResolvers()).promise;
    }
    await query;
    if (batch.length > 0) yield batch;
  } finally {
    state = 'left';
    room?.resolve();
    await ended;
  }
}
