import { Link } from 'wouter';
import { PLATFORM_TENANT } from '../api/control.ts';
import { withQuery } from '../routing/url.ts';

/** The page of all that has an id, in one tenant or in all. */
export const searchLink = (id: string, tenant?: string) =>
  withQuery('/search', { q: id, tenant: tenant === PLATFORM_TENANT ? undefined : tenant });

/** An id that leads to all that has it. */
export function IdLink({ id, tenant }: { id: string; tenant?: string }) {
  return (
    <Link href={searchLink(id, tenant)}>
      <code>{id}</code>
    </Link>
  );
}

/** Leads from a row to all that shares its id. */
export function RowLinks({ id, tenant }: { id: string; tenant: string }) {
  return (
    <p>
      <Link href={searchLink(id, tenant)}>Its stream, sagas and messages</Link>
    </p>
  );
}

/** The UUIDs in a text, each once. */
export const uuidsIn = (text: string) => [...new Set(text.match(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi))];
