import { Resolver } from 'node:dns/promises';
import { hasCode, messageOf } from 'leasehold/core';
import { Agent, request } from 'undici';
import type { AddressGuard } from './address-guard.ts';
import { checkUrl } from './check-url.ts';
import { guardedLookup } from './guarded-lookup.ts';

const MAX_ANSWER_BYTES = 64 * 1024;
const MAX_HEADER_BYTES = 16 * 1024;
const MAX_IDLE_MS = 10_000;

/** How a request ended. Nothing that the receiver wrote is in it, so it can be shown to the tenant and kept. */
export interface Answer {
  /** Null if there was no answer. */
  status: number | null;
  /** Null for a success. */
  error: string | null;
  retryAfterMs?: number;
}

/** Sends requests to URLs that tenants have chosen. */
export type GuardedClient = ReturnType<typeof createGuardedClient>;

/** It follows no redirect and uses no proxy, and `timeout` covers all from the name's lookup to the answer's end. */
export function createGuardedClient(
  allows: AddressGuard,
  timeout: number,
  resolver = new Resolver({ timeout: 2000, tries: 2 }),
) {
  const dispatcher = new Agent({
    // A request that waits for its connection does not heed its signal.
    connect: { lookup: guardedLookup(resolver, allows), timeout },
    autoSelectFamily: true,
    // Endpoints on one host must not share a connection, where one could hold up the other.
    allowH2: false,
    maxHeaderSize: MAX_HEADER_BYTES,
    keepAliveMaxTimeout: MAX_IDLE_MS,
  });

  return {
    /** It never rejects. */
    async post(url: string, headers: Record<string, string>, body: string): Promise<Answer> {
      const signal = AbortSignal.timeout(timeout);
      try {
        // A socket looks up no address that stands in the URL, and the operator may have allowed less since.
        const answer = await request(checkUrl(url, allows), { method: 'POST', headers, body, signal, dispatcher });
        await answer.body.dump({ limit: MAX_ANSWER_BYTES });
        const status = answer.statusCode;
        return { status, error: faultOfStatus(status), retryAfterMs: waitOf(answer.headers['retry-after']) };
      } catch (error) {
        const late = signal.aborted || codeOf(error) === 'UND_ERR_CONNECT_TIMEOUT';
        return { status: null, error: late ? `No answer came within ${timeout / 1000} s.` : faultOf(error) };
      }
    },
    /** Ends the requests that are under way. */
    async close(): Promise<void> {
      resolver.cancel();
      await dispatcher.destroy();
    },
  };
}

function faultOfStatus(status: number): string | null {
  if (status >= 200 && status < 300) return null;
  const advice = status >= 300 && status < 400 ? ' Redirects are not followed, so register the final URL.' : '';
  return `The endpoint answered ${status}.${advice}`;
}

const codeOf = (error: unknown) => String((error as { code?: string }).code ?? (error as Error).name);

/** An error's own message may hold a resolved address, or text from a certificate. */
function faultOf(error: unknown): string {
  if (hasCode(error, 'webhook-url-refused', 'webhook-url-invalid')) return messageOf(error);
  const code = codeOf(error);
  if ((error as { syscall?: string }).syscall?.startsWith('query')) return `The host's name did not resolve (${code}).`;
  if (code === 'ECONNREFUSED') return 'The connection was refused.';
  if (code === 'UND_ERR_HEADERS_OVERFLOW') return `The answer's headers are over ${MAX_HEADER_BYTES / 1024} KiB.`;
  if (/CERT|TLS|SSL|SIGNATURE/.test(code)) return `TLS failed (${code}). Check the endpoint's certificate.`;
  return `The connection failed (${code}).`;
}

function waitOf(retryAfter: string | string[] | undefined): number | undefined {
  if (typeof retryAfter !== 'string') return undefined;
  const wait = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return wait > 0 ? wait : undefined;
}
