import { formatElapsed, humanize } from '../ui/format.ts';
import type { Tone } from '../ui/values.tsx';
import type { SagaEvent } from './saga.ts';

const EVENTS: Partial<Record<string, [Tone, string]>> = {
  started: ['plain', 'Started'],
  skipped: ['plain', 'Skipped'],
  sent: ['plain', 'Command sent'],
  succeeded: ['good', 'Succeeded'],
  refused: ['warn', 'Refused'],
  failed: ['bad', 'Failed'],
  'timed-out': ['bad', 'Timed out'],
  compensating: ['warn', 'Turning back'],
  stuck: ['bad', 'Stuck'],
  retried: ['info', 'Retried'],
  aborted: ['warn', 'Aborted'],
  resolved: ['info', 'Resolved by hand'],
  completed: ['good', 'Completed'],
  compensated: ['plain', 'Compensated'],
};

const FOLLOW_UPS = { undo: 'Compensation', confirm: 'Confirmation' };

function describe({ event, phase = 'action' }: SagaEvent): [Tone, string] {
  const [tone, words] = EVENTS[event] ?? ['plain', humanize(event)];
  if (phase === 'action') return [tone, words];
  return [tone, `${FOLLOW_UPS[phase]} ${event === 'sent' ? event : words.toLowerCase()}`];
}

export function SagaTimeline({ history, startedAt }: { history: SagaEvent[]; startedAt: string }) {
  return (
    <ol className="timeline">
      {history.map((entry, index) => {
        const { at, event, step, attempt = 1, detail, actor } = entry;
        const [tone, words] = describe(entry);
        return (
          <li key={index} className={event === 'sent' ? `${tone} hollow` : tone}>
            <div className="grow">
              {step && <code className="step">{step}</code>} <strong>{words}</strong>
              <span className="muted">
                {actor && ` by ${actor}`}
                {attempt > 1 && ` · attempt ${attempt}`}
              </span>
              {detail && <p className="muted">{detail}</p>}
            </div>
            <time dateTime={at} title={at}>
              +{formatElapsed(Date.parse(at) - Date.parse(startedAt))}
            </time>
          </li>
        );
      })}
    </ol>
  );
}
