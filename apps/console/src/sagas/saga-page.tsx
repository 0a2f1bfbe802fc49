import { PACE, useApi } from '../api/use-api.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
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
  const { data } = reading;
  return (
    <Page
      title={data?.name ?? 'Saga'}
      parent={{ href: '/sagas', label: 'Sagas' }}
      badge={data && <Status is={data.status} />}
      actions={data && <SagaActions service={service} saga={data} />}
    >
      <Loaded from={reading}>
        {(saga) => (
          <>
            <Turn {...saga} />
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
          </>
        )}
      </Loaded>
    </Page>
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
