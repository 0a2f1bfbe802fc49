import type { Access } from '../exposure/view.ts';
import { readId } from '../read/get-row.ts';
import { encoded } from '../values/field-type.ts';
import { queryEntries } from './entries-of-row.ts';

/** Erases the whole history of a row that the caller reaches, or reached when it was deleted. */
export async function eraseHistory(access: Access, id: unknown): Promise<number> {
  const { db, key, metadata, context } = access.view.model;
  const values = readId(access.view, id);
  return db.transaction(async (tx) => {
    await tx.em.flush();
    await queryEntries(access, values);
    const texts = key.map(({ type }, at) => String(encoded(type, values[at])));
    return context.histories.erase(metadata.class, texts);
  });
}
