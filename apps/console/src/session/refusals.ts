import { lapse, operatorToken } from './session.ts';

interface Refusal {
  status: number;
  code: string;
  detail: string;
}

type Watcher = (isWrite: boolean) => void;

const watchers = new Map<string, Watcher>();

/** Tells when a tenant's token is no longer taken, and whether a write found that out. Returns what ends it. */
export function watchRefusals(token: string, watcher: Watcher): () => void {
  watchers.set(token, watcher);
  return () => void watchers.delete(token);
}

/** Ends the sign-in or the visit whose token has been refused. Returns the words in which to tell of the failure. */
export function noteRefusal(
  refusal: Refusal,
  { method, url, token }: Record<'method' | 'url', string> & { token?: string },
): string {
  const { status, code, detail } = refusal;
  const isWrite = method !== 'GET';
  // A list that refuses an address says nothing about the token.
  const isNoOperator = status === 403 && !isWrite && url.startsWith('/control/') && code !== 'caller-denied';
  if (status !== 401 && !isNoOperator) return detail;
  if (token === undefined) return 'You are signed out.';
  if (token === operatorToken()) lapse({ words: wordsFor(refusal), ofToken: true, detail });
  else watchers.get(token)?.(isWrite);
  if (code !== 'token-expired') return detail;
  return isWrite ? 'Your access had run out, so nothing was changed. Send it again.' : 'Your access has run out.';
}

function wordsFor({ status, code }: Refusal): string {
  if (status === 403) return "The console needs an operator's token, and this one is not.";
  if (code === 'token-expired') return 'This token has expired, so you need a new one.';
  if (code === 'token-revoked') return 'This token has been revoked, so you need a new one.';
  return 'This token is not one of this platform, or was not copied whole.';
}
