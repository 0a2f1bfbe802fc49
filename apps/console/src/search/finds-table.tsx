import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { ServiceListing } from '../api/use-service-pages.ts';
import { PagedTable, type Column } from '../ui/table.tsx';
import { NONE_SO_FAR, Unanswered } from '../ui/unanswered.tsx';
import { Status, TenantLink } from '../ui/values.tsx';
import type { Find } from './find.ts';

const COLUMNS: Column<Find>[] = [
  { title: 'Kind', cell: ({ kind }) => kind },
  { title: 'Name', cell: ({ name, href }) => (href ? <Link href={href}>{name}</Link> : name) },
  { title: 'Status', cell: ({ status }) => status && <Status is={status} /> },
  { title: 'Tenant', cell: ({ tenant }) => <TenantLink id={tenant} /> },
  { title: 'Service', cell: ({ service }) => service },
  { title: 'Id', kind: 'prose', cell: ({ id }) => <code className="muted">{id}</code> },
];

const keyOf = ({ kind, name, id, tenant, service, href }: Find) => [kind, name, id, tenant, service, href].join(' ');

/** What a search has found, and which services it lacks. */
export function FindsTable({ from, empty }: { from: ServiceListing<Find>; empty: ReactNode }) {
  const none = from.unanswered.length > 0 ? NONE_SO_FAR : empty;
  return (
    <>
      <Unanswered services={from.unanswered} />
      <PagedTable label="Finds" from={from} columns={COLUMNS} keyOf={keyOf} empty={none} />
    </>
  );
}
