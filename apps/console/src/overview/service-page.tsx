import { Link } from 'wouter';
import type { Instance } from '../api/control.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
import { Card, Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Status, Time } from '../ui/values.tsx';
import { Attention } from './attention.tsx';
import { figureColumns } from './figure-columns.tsx';
import { healthOf, serviceHealth } from './health.ts';
import { Plots } from './plots.tsx';
import { useRunningServices } from './use-running-services.ts';

const COLUMNS: Column<Instance>[] = [
  { title: 'Address', cell: ({ url }) => <code>{url}</code> },
  { title: 'Health', cell: (instance) => <Status is={healthOf(instance)} /> },
  { title: 'Started', cell: ({ startedAt }) => <Time at={startedAt} /> },
  ...figureColumns<Instance>((instance) => [instance]),
];

const PROBLEMS: Column<{ url: string; problem: string }>[] = [
  { title: 'Instance', cell: ({ url }) => <code>{url}</code> },
  { title: 'Problem', kind: 'prose', cell: ({ problem }) => problem },
];

export function ServicePage() {
  const name = usePathPart('service');
  const running = useRunningServices();
  const service = running.data?.find((known) => known.name === name);
  const problems = (service?.instances ?? []).flatMap(({ url, report }) =>
    (report?.problems ?? []).map((problem) => ({ url, problem })),
  );
  return (
    <Page
      title={name}
      parent={{ href: '/', label: 'Overview' }}
      badge={service && <Status is={serviceHealth(service.instances)} />}
      actions={service && name !== 'gateway' && <ServiceLinks service={name} />}
    >
      <Loaded from={running}>
        {() =>
          service ? (
            <>
              <Attention services={[service]} />
              {problems.length > 0 && (
                <Card title="Failing health checks">
                  <Table label="Problems" columns={PROBLEMS} rows={problems} keyOf={(row) => row.url + row.problem} />
                </Card>
              )}
              <Card title="Instances">
                {service.instances.length > 0 ? (
                  <Table label="Instances" columns={COLUMNS} rows={service.instances} keyOf={({ id }) => id} />
                ) : (
                  <Empty title="No instance is running">
                    One is listed for as long as it renews its lease. The log of {name} says why it stopped.
                  </Empty>
                )}
              </Card>
              <Plots only={name} />
            </>
          ) : (
            <Empty title="No service has this name" />
          )
        }
      </Loaded>
    </Page>
  );
}

function ServiceLinks({ service }: { service: string }) {
  return (
    <>
      <Link className="button" href={withQuery('/sagas', { service })}>
        Its sagas
      </Link>
      <a className="button" href={path`/${service}/docs`}>
        API reference
      </a>
    </>
  );
}
