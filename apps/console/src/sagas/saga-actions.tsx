import { request } from '../api/request.ts';
import { path, withQuery } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Field, Options, type FormValues } from '../ui/field.tsx';
import { parseJson } from '../ui/parse-json.ts';
import type { SagaDetail } from './saga.ts';

/** The decisions that the service would accept. None is offered unless the saga as shown `isCurrent`. */
export function SagaActions({ service, saga, isCurrent }: { service: string; saga: SagaDetail; isCurrent: boolean }) {
  const { id, tenant, pending, decisions = likelyDecisions(saga) } = saga;
  const offers = (decision: (typeof decisions)[number]) => isCurrent && decisions.includes(decision);
  const decide = (decision: string, done: string) => async (values: FormValues) => {
    const { note, step, result } = values;
    const body = { note: note || undefined, step, result: result?.trim() ? parseJson(result, 'result') : undefined };
    await request('POST', withQuery(path`/${service}/ops/sagas/${id}/${decision}`, { tenant }), { body });
    return done;
  };
  const note = (
    <Field label="Note" hint="Optional. It is kept in the saga’s timeline.">
      {(control) => <input {...control} name="note" maxLength={1000} />}
    </Field>
  );
  return (
    <>
      <Action
        offered={offers('abort')}
        label="Abort"
        title="Abort this saga?"
        confirm="Abort saga"
        destructive
        run={decide('abort', 'The saga is turning back.')}
      >
        <p>Every step that has begun is compensated.</p>
        {note}
      </Action>
      <Action
        offered={offers('resolve')}
        label="Resolve"
        title="Declare a step done by hand?"
        confirm="Resolve step"
        destructive
        run={decide('resolve', 'The step is resolved.')}
      >
        <p>The saga goes on as if the step had succeeded. Do this only once you have done the step’s work yourself.</p>
        <Field label="Step">
          {(control) => (
            <select {...control} name="step">
              <Options of={pending.filter(({ stuck }) => stuck).map(({ step }) => step)} />
            </select>
          )}
        </Field>
        <Field label="Result" hint="As JSON, if the step has one.">
          {(control) => <textarea {...control} className="json" name="result" rows={3} />}
        </Field>
        {note}
      </Action>
      <Action
        offered={offers('retry')}
        label="Retry"
        look="primary"
        title="Retry the stuck steps?"
        confirm="Retry saga"
        run={decide('retry', 'The stuck steps are being tried again.')}
      >
        <p>Each gets a fresh set of attempts. Mend the cause first, or it will stick again.</p>
        {note}
      </Action>
    </>
  );
}

function likelyDecisions({ status, failure }: SagaDetail): NonNullable<SagaDetail['decisions']> {
  if (status === 'stuck') return failure ? ['retry', 'resolve'] : ['retry', 'resolve', 'abort'];
  return status === 'running' || status === 'waiting' ? ['abort'] : [];
}
