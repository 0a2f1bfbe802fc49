import type { Access } from '../exposure/view.ts';
import { readId } from '../read/get-row.ts';
import { queryEntries } from './entries-of-row.ts';

/** Erases the whole history of a row that the caller reaches, or reached when it was deleted. */
export async function eraseHistory(access: Access, id: unknown): Promise<number> {
  const { db, key, metadata, context } = access.view.model;
  const given = readId(access.view, id);
  return db.transaction(async (tx) => {
    await tx.em.flush();
    // The key as it was recorded, which a `citext` may spell otherwise than the caller.
    const [entry] = await queryEntries(access, given, (_, { from, where }) => {
      return `select ${key.length > 1 ? 'c.row_key::text[]' : 'array[c.row_key]'} as parts from ${from} where ${where} limit 1`;
    });
    return entry ? context.histories.erase(metadata.class, entry.parts as string[]) : 0;
  });
}
