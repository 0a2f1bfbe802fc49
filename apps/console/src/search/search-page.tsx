import { Link } from 'wouter';
import type { Tenant } from '../api/control.ts';
import { usePages } from '../api/use-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { TenantStatus } from '../tenants/tenant-status.tsx';
import { TextFilter } from '../ui/filters.tsx';
import { Card, Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Unanswered } from '../ui/unanswered.tsx';
import { FindsTable } from './finds-table.tsx';
import { useFinds } from './use-finds.ts';

const LONGEST_ID = 200;

const TENANT_COLUMNS: Column<Tenant>[] = [
  { title: 'Tenant', cell: ({ id }) => <Link href={path`/tenants/${id}`}>{id}</Link> },
  { title: 'Name', cell: ({ name }) => name },
  { title: 'Status', cell: (tenant) => <TenantStatus of={tenant} /> },
];

/** All that has an id, in every service. */
export function SearchPage() {
  const [{ q = '', tenant }] = useQueryString();
  // As it is copied from a log, from JSON, or from a list that shows only its end.
  const id = q.replace(/^[\s"'`…]+|[\s"'`,]+$/g, '');
  return (
    <Page title="Search" lead={<code>{id}</code>} actions={<TextFilter name="tenant" label="Only in the tenant" />}>
      {id === '' || id.length > LONGEST_ID ? (
        <Empty title={`Give an id of up to ${LONGEST_ID} characters`}>
          It may be a tenant’s, a saga’s, a stream’s, a message’s, a row’s, a request’s or a correlation’s.
        </Empty>
      ) : (
        <Results id={id} tenant={tenant?.trim().toLowerCase() || undefined} />
      )}
    </Page>
  );
}

function Results({ id, tenant }: { id: string; tenant: string | undefined }) {
  const tenants = usePages<Tenant>(withQuery('/control/tenants', { search: id }));
  const finds = useFinds(id, tenant);
  const hasTenants = tenants.data !== undefined && tenants.data.length > 0;
  return (
    <>
      {hasTenants ? (
        <Card title="Tenants">
          <PagedTable label="Tenants" from={tenants} columns={TENANT_COLUMNS} keyOf={({ id }) => id} empty={null} />
        </Card>
      ) : (
        tenants.error && <Unanswered services={[{ service: 'control', failure: 'Tenants were not searched.' }]} />
      )}
      <Card title="Rows, streams, sagas and messages">
        <FindsTable
          from={finds}
          empty={
            <Empty title={`None has this id${tenant ? ` in ${tenant}` : ''}`}>
              Give a row’s, a stream’s or a message’s id in full. Ended sagas and handled messages are forgotten after a
              time. A request that started no saga and recorded no event is only in the logs.
            </Empty>
          }
        />
      </Card>
    </>
  );
}
