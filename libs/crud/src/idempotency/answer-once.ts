import { createHash } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { prepared, type Database, type Transaction } from 'leasehold/datasource';
import { invalidRequest } from 'leasehold/http';
import { currentScope } from 'leasehold/tenancy';
import { asSent } from '#http-internal';
import { callerSetting, commitIf, PLAIN_MARK } from '#tenancy-internal';
import { crudError } from '../errors.ts';
import { captureAnswer, type Answer } from './capture-answer.ts';

// A second request with the same key waits here, on the unique index, until the first has committed or failed.
// The update changes nothing; it is what makes the statement return the row that is already there.
const RESERVE = prepared(`
  insert into lh_idempotency_keys as k (subject, key, fingerprint) values ($1, $2, $3)
  on conflict (tenant_id, subject, key) do update set status = k.status
  returning fingerprint = $3 as "sameRequest", status, headers, body`);

const STORE = prepared(`
  update lh_idempotency_keys set status = $3, headers = $4, body = $5 where subject = $1 and key = $2`);

/** Stored among an answer's headers, and never sent: a digest of the caller whom row rules were applied to. */
const CALLER = 'leasehold-caller';

const UNDEFINED_TABLE = '42P01';

type StoredKey = { sameRequest: boolean } & (Answer | { status: null });

/** A refusal that a handler sent, not threw, has to roll back too. */
const succeeded = ({ status }: Answer) => status < 400;

/** Gives the answer stored under the key, or runs the handler and stores its answer in the same transaction. */
export async function answerOnce(
  db: Database,
  identity: readonly [subject: string, key: string],
  reply: FastifyReply,
  handle: () => unknown,
): Promise<Answer> {
  const fingerprint = fingerprintOf(reply.request);
  const scope = currentScope();
  // Without the mark, as in the keys that earlier releases stored.
  const caller =
    scope?.caller && createHash('sha256').update(callerSetting(scope).replace(PLAIN_MARK, '')).digest('base64url');
  return commitIf(db, succeeded, async (tx): Promise<Answer> => {
    const stored = await reserveKey(tx, [...identity, fingerprint]);
    if (!stored.sameRequest) {
      throw crudError(
        'idempotency-key-reused',
        'This Idempotency-Key was used for a different request. Send a new key with each new request.',
      );
    }
    if (stored.status !== null) {
      const { [CALLER]: first = caller, ...headers } = stored.headers;
      if (first === caller || !caller) return { ...stored, headers: { ...headers, 'idempotent-replayed': 'true' } };
      throw crudError(
        'idempotency-caller-changed',
        'This request has been carried out, when you had other roles or attributes. Do not send it again.',
      );
    }
    const answer = await captureAnswer(reply, handle);
    if (succeeded(answer))
      tx.defer(STORE, [
        ...identity,
        answer.status,
        JSON.stringify({ ...answer.headers, [CALLER]: caller }),
        answer.body,
      ]);
    return answer;
  });
}

async function reserveKey(tx: Transaction, values: unknown[]): Promise<StoredKey> {
  try {
    return (await tx.query<StoredKey>(RESERVE, values)).rows[0]!;
  } catch (cause) {
    if ((cause as { code?: string }).code !== UNDEFINED_TABLE) throw cause;
    throw crudError(
      'idempotency-storage-missing',
      'Idempotency keys have no table. Add crudStorage to the storage of createTenancy, and migrate.',
      { cause },
    );
  }
}

function fingerprintOf({ method, url, body }: FastifyRequest): Buffer {
  try {
    return createHash('sha256')
      .update(JSON.stringify([method, url, asSent(body)], withSortedKeys))
      .digest();
  } catch {
    throw invalidRequest('body', [{ path: [], message: 'cannot be compared with an earlier one. Send plain JSON.' }]);
  }
}

/** A client that builds its retry afresh may write the same keys in another order. */
function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)));
}
