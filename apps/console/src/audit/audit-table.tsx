import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { usePages } from '../api/use-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Instant } from '../ui/instant.tsx';

interface AuditEntry {
  id: string;
  at: string;
  actor: string;
  action: string;
  target: string;
  details: Record<string, unknown>;
}

const COLUMNS: Column<AuditEntry>[] = [
  { title: 'When', cell: ({ at }) => <Instant at={at} /> },
  { title: 'Who', cell: ({ actor }) => actor },
  { title: 'Action', cell: ({ action }) => <code>{action}</code> },
  { title: 'Target', cell: ({ target }) => <Target target={target} /> },
  {
    title: 'Details',
    kind: 'prose',
    cell: ({ details }) =>
      Object.entries(details).map(([name, value]) => (
        <span key={name} className="detail">
          <span className="muted">{name}</span> {typeof value === 'string' ? value : JSON.stringify(value)}{' '}
        </span>
      )),
  },
];

function Target({ target }: { target: string }) {
  const [, kind, name = ''] = /^(tenant|setting|service)\/([^/]+)$/.exec(target) ?? [];
  return kind ? <Link href={path`/${kind}s/${name}`}>{target}</Link> : <span className="clipped">{target}</span>;
}

interface Props {
  filter: Partial<Record<'who' | 'search' | 'action' | 'tenant' | 'from' | 'to', string>>;
  empty: ReactNode;
}

export function AuditTable({ filter, empty }: Props) {
  const entries = usePages<AuditEntry>(withQuery('/control/audit', filter));
  return <PagedTable label="Audit entries" from={entries} columns={COLUMNS} keyOf={({ id }) => id} empty={empty} />;
}
