import { Link } from 'wouter';
import { useServiceNames } from '../api/control.ts';
import { useServicePages, type InService } from '../api/use-service-pages.ts';
import { parkedLink } from '../parked/parked-message.ts';
import { withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter, TextFilter } from '../ui/filters.tsx';
import { formatCount, formatElapsed } from '../ui/format.ts';
import { Card, Page } from '../ui/page.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { PagedTable, Table, type Column } from '../ui/table.tsx';
import { NONE_SO_FAR, Unanswered } from '../ui/unanswered.tsx';
import { Status, TenantLink, Time } from '../ui/values.tsx';
import { ScheduleActions } from './schedule-actions.tsx';
import { statusOf, type FailedRun, type Schedule } from './schedule.ts';

const COLUMNS: Column<InService<Schedule>>[] = [
  { title: 'Schedule', cell: ({ name, description }) => <span title={description ?? undefined}>{name}</span> },
  { title: 'Service', cell: ({ service }) => service },
  { title: 'When', kind: 'prose', cell: (schedule) => <When {...schedule} /> },
  { title: 'Status', cell: (schedule) => <Status is={statusOf(schedule)} /> },
  { title: 'Last run', cell: ({ lastRunAt }) => lastRunAt && <Time at={lastRunAt} /> },
  { title: 'Next run', cell: ({ nextRunAt }) => nextRunAt && <Time at={nextRunAt} /> },
  { title: 'Failures', kind: 'number', cell: ({ failureCount }) => formatCount(failureCount) },
  { title: 'Actions', kind: 'actions', cell: (schedule) => <ScheduleActions schedule={schedule} /> },
];

const FAILURES: Column<InService<FailedRun> & { name: string }>[] = [
  { title: 'Schedule', cell: (run) => <Link href={parkedLink(run)}>{run.name}</Link> },
  { title: 'Tenant', cell: ({ tenant }) => <TenantLink id={tenant} /> },
  { title: 'State', cell: ({ state }) => <Status is={state} /> },
  { title: 'Reason', cell: ({ reason }) => <span className="clipped">{reason}</span> },
  { title: 'Since', cell: ({ since }) => <Time at={since} /> },
];

const keyOf = ({ service, name }: InService<Schedule>) => `${service}/${name}`;
const byName = (a: Schedule, b: Schedule) => (a.name < b.name ? -1 : Number(a.name > b.name));

function When({ cron, everyMs, timeZone }: Schedule) {
  if (cron === null) return `Every ${formatElapsed(everyMs!).replaceAll(/ 0 \w+/g, '')}`;
  return (
    <>
      <code>{cron}</code> <span className="muted">{timeZone ?? 'local time'}</span>
    </>
  );
}

/** The schedules of every service, for all tenants or for one. */
export function SchedulesPage() {
  const [{ service, tenant }] = useQueryString();
  const url = withQuery('/ops/schedules', { tenant: tenant?.trim().toLowerCase() || undefined });
  const schedules = useServicePages(url, { only: service, compare: byName });
  const shown = schedules.data ?? [];
  const failures = shown.flatMap(({ service, name, failures }) => failures.map((run) => ({ ...run, service, name })));
  const empty = (
    <Empty title={service || tenant ? 'No schedule matches' : 'No service has a schedule'}>
      {tenant ? 'Give the whole id of a tenant.' : 'A service declares its recurring work with schedules.add.'}
    </Empty>
  );
  return (
    <Page
      title="Schedules"
      lead="Recurring work. Name a tenant to see its own runs, or to run or pause one for it alone."
    >
      <div className="card">
        <div className="toolbar">
          <TextFilter name="tenant" label="Tenant id" />
          <ChoiceFilter name="service" label="Service" choices={useServiceNames().data} />
        </div>
        <Unanswered services={schedules.unanswered} />
        {shown.flatMap((schedule) =>
          schedule.problems.map((problem) => (
            <Notice key={`${keyOf(schedule)} ${problem}`} tone="warn">
              <strong>{schedule.name}</strong> {problem}
            </Notice>
          )),
        )}
        <PagedTable
          label="Schedules"
          from={schedules}
          columns={COLUMNS}
          keyOf={keyOf}
          empty={schedules.unanswered.length > 0 ? NONE_SO_FAR : empty}
        />
      </div>
      {failures.length > 0 && (
        <Card title="Failed runs" note="The latest of each schedule. Open one to replay or discard it.">
          <Table label="Failed runs" rows={failures} columns={FAILURES} keyOf={parkedLink} />
        </Card>
      )}
    </Page>
  );
}
