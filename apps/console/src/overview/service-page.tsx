import { Link } from 'wouter';
import type { Instance } from '../api/control.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
import { Card, Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Status, Time } from '../ui/values.tsx';
import { ServiceAttention } from './attention.tsx';
import { figureColumns } from './figure-columns.tsx';
import { healthOf, serviceHealth, type RunningService } from './health.ts';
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
  const problems = service ? problemsOf(service) : [];
  return (
    <Page
      title={name}
      parent={{ href: '/', label: 'Overview' }}
      badge={service && <Status is={serviceHealth(service)} />}
      actions={service && !service.down && name !== 'gateway' && <ServiceLinks service={name} />}
    >
      <Loaded from={running}>
        {() =>
          service ? (
            <>
              <ServiceAttention service={service} />
              {problems.length > 0 && (
                <Card title="Failing health checks">
                  <Table label="Problems" columns={PROBLEMS} rows={problems} keyOf={(row) => row.url + row.problem} />
                </Card>
              )}
              <Card title="Instances">
                <Instances {...service} />
              </Card>
              {running.data?.every(({ instances }) => instances) && <Plots only={name} />}
            </>
          ) : (
            <Empty title="No service has this name" />
          )
        }
      </Loaded>
    </Page>
  );
}

function problemsOf({ instances = [], probes = [] }: RunningService) {
  const probed = probes.flatMap(({ url, failure }) => {
    if (!failure) return [];
    return { url, problem: failure.silent ? `It does not answer the gateway: ${failure.reason}` : failure.reason };
  });
  const reported = instances.flatMap(({ url, report }) => report?.problems.map((problem) => ({ url, problem })) ?? []);
  return [...probed, ...reported];
}

function Instances({ name, instances }: RunningService) {
  if (!instances) return <Empty title="Not known">Control keeps this list, and cannot be read.</Empty>;
  if (instances.length > 0)
    return <Table label="Instances" columns={COLUMNS} rows={instances} keyOf={({ id }) => id} />;
  return (
    <Empty title="No instance answers">
      Check that the process of {name} runs, and that the gateway can reach it. Its log says why it stopped.
    </Empty>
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
