import { Link } from 'wouter';
import { path } from '../routing/url.ts';
import { Card, Page } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Status } from '../ui/values.tsx';
import { Attention } from './attention.tsx';
import { figureColumns } from './figure-columns.tsx';
import { serviceHealth, type RunningService } from './health.ts';
import { Plots } from './plots.tsx';
import { useRunningServices } from './use-running-services.ts';

const COLUMNS: Column<RunningService>[] = [
  { title: 'Service', cell: ({ name }) => <Link href={path`/services/${name}`}>{name}</Link> },
  { title: 'Health', cell: ({ instances }) => <Status is={serviceHealth(instances)} /> },
  {
    title: 'Instances ready',
    kind: 'number',
    cell: ({ instances }) => `${instances.filter(({ report }) => report?.ready).length} of ${instances.length}`,
  },
  ...figureColumns<RunningService>(({ instances }) => instances),
];

export function OverviewPage() {
  const running = useRunningServices();
  const calm = running.error ? undefined : 'Every service is up, no saga is stuck and no message is parked.';
  return (
    <Page title="Overview">
      <Loaded from={running}>
        {(services) => (
          <>
            <Attention services={services} calm={calm} withTenants />
            <Plots />
            <Card title="Services">
              <Table label="Services" columns={COLUMNS} rows={services} keyOf={({ name }) => name} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}
