import { v7 } from 'uuid';

/** A UUIDv7. Ids made by one process sort in the order of their making, and no database is involved. */
export function newId(): string {
  return v7();
}
