import { Link } from 'wouter';
import { useDataSources, useInstances, type DataSource, type Instance, type DataSourceReport } from '../api/control.ts';
import { path, withQuery } from '../routing/url.ts';
import { formatSeconds, plural } from '../ui/format.ts';
import { Card, Page } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Meter, Status } from '../ui/values.tsx';
import { AddDataSource, DataSourceActions } from './datasource-actions.tsx';

/** One instance's view of one datasource. */
type Use = DataSourceReport & { instance: Instance };

const COLUMNS: Column<Use>[] = [
  { title: 'Service', cell: ({ instance: { service } }) => <Link href={path`/services/${service}`}>{service}</Link> },
  { title: 'Instance', cell: ({ instance }) => <code>{instance.url.replace(/^\w+:\/\//, '')}</code> },
  {
    title: 'Health',
    kind: 'prose',
    cell: ({ status, error }) => (
      <>
        <Status is={status === 'unknown' ? 'unused' : status} /> {error}
      </>
    ),
  },
  {
    title: 'Open, of the budget',
    cell: ({ open, budget, waiting }) => (
      <span className="row">
        <Meter label="Open connections" value={open} max={budget} tone={waiting > 0 ? 'warn' : 'good'} />
        {open} of {budget}
      </span>
    ),
  },
  { title: 'In use', kind: 'number', cell: ({ busy }) => busy },
  { title: 'Waiting', kind: 'number', cell: ({ waiting }) => waiting },
  {
    title: 'Replica lag',
    kind: 'number',
    cell: ({ lagSeconds }) => (lagSeconds === undefined ? undefined : formatSeconds(lagSeconds)),
  },
];

export function DataSourcesPage() {
  const [datasources, instances] = [useDataSources(), useInstances()];
  const all = instances.data?.flatMap(
    (instance) => instance.report?.datasources?.map((use) => ({ ...use, instance })) ?? [],
  );
  const uses = Map.groupBy(all ?? [], ({ name }) => name);
  return (
    <Page
      title="Datasources"
      lead="The servers that hold tenants. Each instance has its own budget of connections to each."
      actions={<AddDataSource />}
    >
      <Loaded from={datasources}>
        {(known) => (
          <>
            {known.map((datasource) => (
              <Card
                key={datasource.name}
                title={datasource.name}
                note={<Summary {...datasource} isCurrent={!datasources.error} />}
                actions={datasource.address !== null && <DataSourceActions {...datasource} />}
              >
                {datasource.problem && <Notice tone="bad">{datasource.problem}</Notice>}
                <Loaded from={instances}>
                  {() => <Uses name={datasource.name} uses={uses.get(datasource.name)} />}
                </Loaded>
              </Card>
            ))}
            {[...uses]
              .filter(([name]) => !known.some((datasource) => datasource.name === name))
              .map(([name, own]) => (
                <Card key={name} title={name} note="Configured in a service">
                  <Uses name={name} uses={own} />
                </Card>
              ))}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Summary({ name, status, address, tenants, takesTenants, isCurrent }: DataSource & { isCurrent: boolean }) {
  return (
    <>
      <Status is={isCurrent ? status : 'unknown'} />
      {address === null ? 'Each service’s own server' : <code>{address}</code>}
      <span aria-hidden>·</span>
      {takesTenants ? (
        <Link href={withQuery('/tenants', { datasource: name })}>{plural(tenants, 'tenant')}</Link>
      ) : (
        'It cannot take tenants'
      )}
    </>
  );
}

function Uses({ name, uses }: { name: string; uses: Use[] | undefined }) {
  if (!uses) return <Empty title="No instance has reported on it yet" />;
  return <Table label={`Connections to ${name}`} columns={COLUMNS} rows={uses} keyOf={({ instance }) => instance.id} />;
}
