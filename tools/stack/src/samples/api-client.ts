import { setTimeout as sleep } from 'node:timers/promises';
import { stackError } from '../errors.ts';

export interface Resource {
  id: string;
  status?: string;
  [field: string]: unknown;
}

export type ApiClient = ReturnType<typeof apiClient>;

const PATIENCE_MS = 120_000;
const BUSY = [429, 502, 503, 504];

/** Calls the public API as any client would, and waits out a platform that is busy. */
export function apiClient(url: string, token: string, signal?: AbortSignal) {
  async function ask(path: string, request: RequestInit, isFinal: (resource: Resource) => boolean): Promise<Resource> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const headers = { authorization: `Bearer ${token}`, ...request.headers };
      const response = await fetch(url + path, { ...request, headers, signal });
      const text = await response.text();
      if (response.ok && isFinal(JSON.parse(text) as Resource)) return JSON.parse(text) as Resource;
      if (!(response.ok || BUSY.includes(response.status)) || Date.now() > deadline) {
        throw stackError(
          'stack-samples-failed',
          `${request.method ?? 'GET'} ${path} answered ${response.status} ${text}`,
        );
      }
      await sleep(150, undefined, { signal });
    }
  }

  return {
    /** With the same `key`, a start that was interrupted repeats nothing. */
    post(path: string, body: unknown, key?: string) {
      const headers = { 'content-type': 'application/json', ...(key && { 'idempotency-key': `sample-${key}` }) };
      return ask(path, { method: 'POST', headers, body: JSON.stringify(body) }, () => true);
    },
    get: (path: string) => ask(path, {}, () => true),
    /** The resource, once its status is no longer `passing`. */
    settled: (path: string, passing: string) => ask(path, {}, ({ status }) => status !== passing),
    async tenantToken(tenant: string): Promise<string> {
      const { token } = await this.post(`/control/tenants/${tenant}/tokens`, { subject: 'demo', roles: ['admin'] });
      return String(token);
    },
  };
}
