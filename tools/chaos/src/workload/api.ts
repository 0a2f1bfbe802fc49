import { randomUUID } from 'node:crypto';
import { Pool } from 'undici';
import { persist } from '../persist.ts';
import type { Receipt } from './ledger.ts';

export interface Resource {
  id: string;
  status?: string;
  [field: string]: unknown;
}

const ANSWER_WAIT_MS = 15_000;

/** A client of the gateway that sends each request again, under one `Idempotency-Key`, until it is answered. */
export class Api {
  /** Why requests had to be sent again, and how often. */
  readonly setbacks = new Map<string, number>();
  readonly #pool: Pool;
  readonly #signal: AbortSignal;

  constructor(url: string, signal: AbortSignal) {
    this.#pool = new Pool(url, { headersTimeout: ANSWER_WAIT_MS, bodyTimeout: ANSWER_WAIT_MS });
    this.#signal = signal;
  }

  async get(token: string, path: string): Promise<Resource> {
    return accepted(`GET ${path}`, await this.#ask('GET', token, path));
  }

  async statusOf(token: string, path: string): Promise<number> {
    return (await this.#ask('GET', token, path)).status;
  }

  async post(token: string, path: string, body: object = {}, key: string = randomUUID()): Promise<Resource> {
    return accepted(`POST ${path}`, await this.#send('POST', token, path, body, key));
  }

  async postUnlessConflict(token: string, path: string): Promise<void> {
    const answer = await this.#send('POST', token, path, {});
    if (answer.status !== 409) accepted(`POST ${path}`, answer);
  }

  async put(token: string, path: string, body: object): Promise<void> {
    accepted(`PUT ${path}`, await this.#send('PUT', token, path, body));
  }

  async patch(token: string, path: string, body: object): Promise<void> {
    accepted(`PATCH ${path}`, await this.#send('PATCH', token, path, body));
  }

  /** As `post`, for a write that goes into the ledger. */
  async write(
    token: string,
    path: string,
    body: object,
    key: string = randomUUID(),
  ): Promise<{ id: string; receipt: Receipt }> {
    const sentAt = performance.now();
    const { id } = await this.post(token, path, body, key);
    return { id, receipt: { key, sentAt, answeredAt: performance.now() } };
  }

  /** What is gone counts as deleted, since the answer to an earlier try may have been lost. */
  async delete(token: string, path: string): Promise<void> {
    const answer = await this.#ask('DELETE', token, path);
    if (answer.status !== 404) accepted(`DELETE ${path}`, answer);
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }

  #send(method: string, token: string, path: string, body: object, key: string = randomUUID()) {
    const headers = { 'content-type': 'application/json', 'idempotency-key': key };
    return this.#ask(method, token, path, headers, JSON.stringify(body));
  }

  #ask(method: string, token: string, path: string, more = {}, body?: string) {
    const headers = { authorization: `Bearer ${token}`, ...more };
    return persist(`${method} ${path}`, this.#signal, async () => {
      let setback = 'no answer';
      try {
        const answer = await this.#pool.request({ method, path, headers, body });
        const [status, text] = [answer.statusCode, await answer.body.text()];
        if (status < 500 && status !== 429) return { status, text };
        setback = `${status} ${(JSON.parse(text) as { code?: string }).code}`;
        if (status === 503 && !answer.headers['retry-after']) setback += ' without Retry-After';
        throw new Error(text);
      } catch (error) {
        this.setbacks.set(setback, (this.setbacks.get(setback) ?? 0) + 1);
        throw error;
      }
    });
  }
}

function accepted(request: string, { status, text }: { status: number; text: string }): Resource {
  if (status >= 300) throw new Error(`${request} was refused: ${status} ${text}`);
  return JSON.parse(text || '{}') as Resource;
}
