import { hasCode, type Keyring, type Logger } from 'leasehold/core';
import type { People } from 'leasehold/events';
import type { Answer, GuardedClient } from '../guard/guarded-client.ts';
import { payloadOf } from '../payload.ts';
import { openSecrets, signedHeaders } from '../secrets.ts';
import type { Claimed, Result } from './claims.ts';
import type { Target } from './take-turn.ts';

const HEADERS = { 'content-type': 'application/json', 'user-agent': 'Leasehold-Webhooks' };

const UNREADABLE: Answer = {
  status: null,
  error:
    "The service cannot decrypt the endpoint's secret or the event's data. Rotate the secret, or tell the operator.",
};

/** What an attempt works with. */
export interface AttemptParts {
  client: GuardedClient;
  keyring: Keyring;
  people: Pick<People, 'open'>;
  now: () => Date;
  logger: Logger;
}

/** Signs a delivery and sends it, with no transaction open. It never rejects. */
export async function attemptDelivery(
  parts: AttemptParts,
  target: Target,
  delivery: Claimed,
): Promise<Result['answer']> {
  const { client, keyring, people, logger } = parts;
  const [at, began] = [parts.now(), performance.now()];
  let answer: Answer;
  try {
    const body = JSON.stringify(await payloadOf(delivery, people));
    const signed = signedHeaders(delivery.id, body, openSecrets(keyring, target.secrets, at.getTime()));
    answer = await client.post(target.url, { ...HEADERS, ...signed }, body);
  } catch (err) {
    logger.warn({ err, delivery: delivery.id }, 'A webhook could not be prepared');
    if (!hasCode(err, 'secret-unreadable')) return undefined;
    answer = UNREADABLE;
  }
  return { ...answer, at: at.toISOString(), durationMs: Math.round(performance.now() - began) };
}
