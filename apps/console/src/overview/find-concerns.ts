import { path, withQuery } from '../routing/url.ts';
import { formatSeconds, plural } from '../ui/format.ts';
import { findOutages, type Concern } from './find-outages.ts';
import { mostOf, sumOf, type RunningService } from './health.ts';

const OLD_OUTBOX_SECONDS = 30;
const LONG_LAG_MESSAGES = 1000;
const OLD_SAGA_SECONDS = 15 * 60;

/** What a service's reports show to be wrong, apart from stuck sagas and parked messages, which are listed singly. */
export function findConcerns(service: RunningService): Concern[] {
  const { name, instances = [] } = service;
  const found = findOutages(service);
  const note = (tone: Concern['tone'], title: string, cause: string, href = path`/services/${name}`) =>
    found.push({ tone, title, cause, href });
  const most = (figure: string) => mostOf(instances, figure) ?? 0;
  const sum = (figure: string) => sumOf(instances, figure) ?? 0;

  if (most('outbox_age_seconds') > OLD_OUTBOX_SECONDS) {
    const cause = `Its oldest message has waited ${formatSeconds(most('outbox_age_seconds'))} for Kafka.`;
    note('bad', `The outbox of ${name} is not draining`, cause);
  }
  if (sum('consumer_lag') > LONG_LAG_MESSAGES) {
    note('warn', `${name} is behind`, `It has ${plural(sum('consumer_lag'), 'message')} to handle.`);
  }
  if (sum('pool_waiting') > 0) {
    const cause = `${sum('pool_busy')} of ${sum('pool_budget')} are in use, with ${sum('pool_waiting')} waiting.`;
    note('warn', `${name} is waiting for connections`, cause, '/datasources');
  }
  if (most('messages_retrying') > 0) {
    const href = withQuery('/parked', { service: name, state: 'retrying' });
    const title = `${name} is retrying ${plural(most('messages_retrying'), 'message')}`;
    note('warn', title, 'Later messages with the same key wait meanwhile.', href);
  }
  const sagas = withQuery('/sagas', { service: name, status: most('sagas_running') > 0 ? 'running' : 'compensating' });
  if (most('sagas_unknown_version') > 0) {
    const title = `${name} cannot run ${plural(most('sagas_unknown_version'), 'saga')}`;
    note('bad', title, 'The deployed code lacks the version of their definition.', sagas);
  } else if (most('sagas_stuck') === 0 && most('sagas_oldest_seconds') > OLD_SAGA_SECONDS) {
    note('warn', `A saga in ${name} is slow`, `It began ${formatSeconds(most('sagas_oldest_seconds'))} ago.`, sagas);
  }
  return found;
}
