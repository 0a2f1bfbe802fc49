import { Link } from 'wouter';
import { path } from '../routing/url.ts';
import { Card, Page } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Status } from '../ui/values.tsx';
import { PlatformAttention } from './attention.tsx';
import { figureColumns } from './figure-columns.tsx';
import { serviceHealth, type RunningService } from './health.ts';
import { Plots } from './plots.tsx';
import { useRunningServices } from './use-running-services.ts';

const COLUMNS: Column<RunningService>[] = [
  { title: 'Service', cell: ({ name }) => <Link href={path`/services/${name}`}>{name}</Link> },
  { title: 'Health', cell: (service) => <Status is={serviceHealth(service)} /> },
  {
    title: 'Instances ready',
    kind: 'number',
    cell: readyInstances,
  },
  ...figureColumns<RunningService>(({ instances = [] }) => instances),
];

function readyInstances({ probes, instances }: RunningService): string | undefined {
  const ready = probes?.map(({ health }) => health === 'ready') ?? instances?.map(({ report }) => report?.ready);
  return ready && `${ready.filter(Boolean).length} of ${ready.length}`;
}

export function OverviewPage() {
  const running = useRunningServices();
  return (
    <Page title="Overview">
      <Loaded from={running}>
        {(services) => (
          <>
            <PlatformAttention services={services} isCurrent={!running.error} />
            {services.every(({ instances }) => instances) && <Plots />}
            <Card title="Services">
              <Table label="Services" columns={COLUMNS} rows={services} keyOf={({ name }) => name} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}
