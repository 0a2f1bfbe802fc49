import type { Values } from '../model/row-types.ts';

/** One insert, update or delete of a row. */
export interface HistoryEntry<R = Values> {
  /** A soft delete is a `delete`, and undoing one is an `update`. */
  action: 'create' | 'update' | 'delete';
  /** When the change was made. It grows from each entry of a row to the next. */
  at: string;
  /** The actor. It is null if there was none, or if `updatedBy` is hidden from the reader. */
  by: string | null;
  /** The correlation id of the work, which is that of the request that set it off. It is hidden together with `by`. */
  requestId: string | null;
  /** The fields that changed: all of them when the row was made or removed, or came into the reader's sight. */
  changes: {
    [Name in keyof R]?: {
      /** Null in a `create`. It is left out if the reader could not see the row before. */
      from?: R[Name] | null;
      /** Null when the row was removed. */
      to: R[Name] | null;
    };
  };
}

/** Which entries of a history to read. */
export interface HistoryQuery {
  /** At most 1,000. The default is 100. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string | null;
}
