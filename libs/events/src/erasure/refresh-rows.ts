import type { Transaction } from 'leasehold/datasource';
import { foldInto } from '../projections/apply-events.ts';
import { rowsStayInStream } from '../projections/define-projection.ts';
import type { Rows } from '../projections/read-model.ts';
import { scanAll } from '../projections/scan-events.ts';
import type { RegisteredProjection, Runtime } from '../runtime.ts';
import { decodeRows, type EventRow } from '../streams/event-row.ts';

export interface StreamKey {
  stream: string;
  streamId: string;
}

/**
 * Finds the rows that personal data in some streams went into, while it is still readable. The function that it
 * returns folds those rows again from nothing.
 */
export async function planRefresh(
  runtime: Runtime,
  tx: Transaction,
  { projection, model }: RegisteredProjection,
  linked: readonly StreamKey[],
): Promise<() => Promise<void>> {
  const streams = linked.filter(({ stream }) => projection.from.some(({ name }) => name === stream));
  const decode = (rows: readonly EventRow[]) => decodeRows(runtime, projection.from, rows);
  const ids = new Set<string>();

  async function collectIds(): Promise<void> {
    for await (const page of scanAll(tx, projection, streams)) {
      const events = await decode(page.filter(({ sealed }) => sealed));
      for (const id of events.flatMap((event) => projection.rowIds(event))) ids.add(id);
    }
  }

  await collectIds();
  return async () => {
    // An event may belong to another row now that its personal fields are null.
    if (!rowsStayInStream(projection)) await collectIds();
    const sources = rowsStayInStream(projection) ? streams : projection.from.map(({ name }) => ({ stream: name }));
    const rows: Rows = new Map();
    for await (const page of scanAll(tx, projection, sources)) {
      for (const event of await decode(page)) {
        const own = projection.rowIds(event).filter((id) => ids.has(id));
        foldInto(rows, projection, event, own);
      }
    }
    for (const id of ids) if (!rows.has(id)) rows.set(id, undefined);
    model.live.save(tx, rows);
  };
}
