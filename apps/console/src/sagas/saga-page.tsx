import { PACE, useApi } from '../api/use-api.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
import { Related } from '../search/related.tsx';
import { IdLink, uuidsIn } from '../search/search-link.tsx';
import { Card, Facts, Page } from '../ui/page.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { Json, Status, TenantLink, Time } from '../ui/values.tsx';
import { SagaActions } from './saga-actions.tsx';
import { SagaTimeline } from './saga-timeline.tsx';
import { hasEnded, type PendingStep, type SagaDetail } from './saga.ts';

export function SagaPage() {
  const [service, tenant, id] = [usePathPart('service'), usePathPart('tenant'), usePathPart('id')];
  const reading = useApi<SagaDetail>(withQuery(path`/${service}/ops/sagas/${id}`, { tenant }), {
    every: (latest) => (latest && hasEnded(latest) ? false : PACE.watching),
  });
  const { data, error } = reading;
  return (
    <Page
      title={data?.name ?? 'Saga'}
      parent={{ href: '/sagas', label: 'Sagas' }}
      badge={data && <Status is={error ? 'unknown' : data.status} />}
      actions={data && <SagaActions service={service} saga={data} isCurrent={!error} />}
    >
      <Loaded from={reading}>
        {(saga) => (
          <>
            <Turn {...saga} />
            {saga.status === 'stuck' && saga.decisions?.length === 0 && (
              <Notice tone="warn">
                {service} lacks version {saga.version} of this saga’s definition. Deploy it again to retry or resolve
                the saga.
              </Notice>
            )}
            {saga.pending.map((step) => (
              <Waiting key={step.step + step.phase} {...step} />
            ))}
            <div className="card">
              <Facts
                of={{
                  Tenant: <TenantLink id={saga.tenant} />,
                  Service: service,
                  Definition: `version ${saga.version}`,
                  Started: <Time at={saga.startedAt} />,
                  Id: <code>{saga.id}</code>,
                  Request: saga.correlationId && <IdLink id={saga.correlationId} tenant={saga.tenant} />,
                  'Ids in its input': inputIds(saga),
                }}
              />
            </div>
            <div className="columns">
              <Card title="Timeline">
                <SagaTimeline history={saga.history} startedAt={saga.startedAt} />
              </Card>
              <div className="stack">
                <Card title="Input">
                  <Json label="Input" value={saga.input} />
                </Card>
                <Card title="Results of steps">
                  <Json label="Results" value={saga.results} />
                </Card>
              </div>
            </div>
            <Related id={uuidsIn(saga.id).at(-1) ?? saga.id} tenant={saga.tenant} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

const MOST_INPUT_IDS = 5;

function inputIds({ id, input, tenant }: SagaDetail) {
  const others = uuidsIn(JSON.stringify(input ?? null)).filter((other) => !id.includes(other));
  if (others.length === 0) return undefined;
  return (
    <span className="row links">
      {others.slice(0, MOST_INPUT_IDS).map((other) => (
        <IdLink key={other} id={other} tenant={tenant} />
      ))}
    </span>
  );
}

const TURNS = { refused: 'was refused', failed: 'kept failing', 'timed-out': 'got no answer in time' };

function Turn({ failure, status }: SagaDetail) {
  if (!failure) return null;
  const { kind, step, reason, message } = failure;
  const cause = [reason === kind ? undefined : reason, message].filter(Boolean).join(', ');
  return (
    <Notice tone={status === 'compensated' ? 'info' : 'warn'}>
      <strong>
        {kind === 'aborted' ? 'An operator aborted the saga' : `The step ${step} ${TURNS[kind]}`}
        {cause ? `: ${cause.replace(/\.$/, '')}.` : '.'}
      </strong>{' '}
      {status === 'compensated' ? 'All that had been done was undone.' : 'What had been done is being undone.'}
    </Notice>
  );
}

const PHASES = { action: 'The step', undo: 'The compensation of', confirm: 'The confirmation of' };

function Waiting({ step, phase, attempt, stuck, dueAt, error }: PendingStep) {
  return (
    <Notice tone={stuck ? 'bad' : 'info'}>
      <strong>
        {PHASES[phase]} {step} {stuck ? `is stuck after attempt ${attempt}.` : `is at attempt ${attempt}.`}
      </strong>{' '}
      {error}
      {dueAt && (
        <small>
          Its timer is due <Time at={dueAt} />.
        </small>
      )}
    </Notice>
  );
}
