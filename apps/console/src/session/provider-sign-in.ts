import { problemOf, request } from '../api/request.ts';
import { expire, operatorToken, renewToken, signIn } from './session.ts';

/** What the gateway knows of the identity provider. It is empty where there is none for operators. */
export interface Provider {
  issuer?: string;
  authorizationUrl?: string;
}

interface Tokens {
  token: string;
  refreshToken?: string;
  expiresInSeconds?: number;
}

/** What this tab keeps while its operator is at the provider. */
type Attempt = Record<'state' | 'verifier' | 'returnTo', string> & Pick<Provider, 'issuer'>;

interface Renewal {
  token: string;
  refreshToken: string;
  dueAt: number;
}

export const PROVIDER_AWAY = 'Your identity provider cannot be reached, so try again shortly.';

const ATTEMPT = 'leasehold.sign-in';
const RENEWAL = 'leasehold.renewal';
const CALLBACK = '/console/callback';
const RETRY_MS = 5000;
const LONGEST_WAIT_MS = 24 * 3_600_000;
let renewalTimer: number | undefined;

const stored = <Value>(key: string) => JSON.parse(sessionStorage.getItem(key) ?? 'null') as Value | null;
const redeem = (body: object) => request<Tokens>('POST', '/console/oidc/token', { body });
const base64url = (bytes: Uint8Array) =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');
const randomText = () => base64url(crypto.getRandomValues(new Uint8Array(32)));

/** Leaves for the provider, with an authorization request that only this tab can finish (PKCE). */
export async function beginProviderSignIn({ issuer, authorizationUrl = '' }: Provider): Promise<void> {
  if (!isSecureContext)
    return expire({ words: 'Signing in with the provider needs the console to be served over HTTPS.' });
  const attempt: Attempt = { issuer, state: randomText(), verifier: randomText(), returnTo: location.href };
  const challenge = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(attempt.verifier));
  const url = new URL(authorizationUrl);
  url.searchParams.set('redirect_uri', location.origin + CALLBACK);
  url.searchParams.set('state', attempt.state);
  url.searchParams.set('code_challenge', base64url(new Uint8Array(challenge)));
  url.searchParams.set('code_challenge_method', 'S256');
  sessionStorage.setItem(ATTEMPT, JSON.stringify(attempt));
  location.assign(url);
}

/** Finishes a sign-in that has just come back from the provider, or else goes on renewing an earlier one. */
export async function resumeProviderSignIn(): Promise<void> {
  if (location.pathname !== CALLBACK) return scheduleRenewal();
  const answer = new URLSearchParams(location.search);
  const attempt = stored<Attempt>(ATTEMPT);
  sessionStorage.removeItem(ATTEMPT);
  const isOurs = attempt?.state === answer.get('state') && (answer.get('iss') ?? attempt.issuer) === attempt.issuer;
  history.replaceState(null, '', isOurs ? attempt.returnTo : '/console/');
  if (!isOurs) {
    if (operatorToken() === undefined) expire({ words: 'That sign-in was not begun in this tab, so try again.' });
    return scheduleRenewal();
  }
  const code = answer.get('code');
  if (!code) {
    const detail = `The provider refused: ${answer.get('error_description') ?? answer.get('error') ?? 'it gave no reason'}`;
    return expire({ words: 'Your identity provider did not let you in, so ask its administrator for access.', detail });
  }
  try {
    const tokens = await redeem({ code, verifier: attempt.verifier, redirectUri: location.origin + CALLBACK });
    signIn(tokens.token);
    keep(tokens);
  } catch (error) {
    const isRefused = problemOf(error)?.code === 'sign-in-refused';
    const words = isRefused ? 'Your identity provider did not confirm this sign-in, so try again.' : PROVIDER_AWAY;
    expire({ words, detail: (error as Error).message });
  }
}

/** Call it when the session changes: a refresh token must not outlast the sign-in that it belongs to. */
export function dropStaleRenewal(): void {
  if (stored<Renewal>(RENEWAL)?.token !== operatorToken()) sessionStorage.removeItem(RENEWAL);
}

function keep({ token, refreshToken, expiresInSeconds }: Tokens): void {
  if (!refreshToken || !expiresInSeconds || token !== operatorToken()) return;
  // Half-way, since a hidden tab's timers run late.
  const renewal: Renewal = { token, refreshToken, dueAt: Date.now() + expiresInSeconds * 500 };
  sessionStorage.setItem(RENEWAL, JSON.stringify(renewal));
  scheduleRenewal();
}

function scheduleRenewal(leastMs = 0): void {
  clearTimeout(renewalTimer);
  const renewal = stored<Renewal>(RENEWAL);
  if (!renewal) return;
  const waitMs = Math.min(Math.max(renewal.dueAt - Date.now(), leastMs), LONGEST_WAIT_MS);
  renewalTimer = window.setTimeout(() => void renew(renewal), waitMs);
}

async function renew({ token, refreshToken }: Renewal): Promise<void> {
  if (token !== operatorToken()) return;
  try {
    const next = await redeem({ refreshToken });
    renewToken(token, next.token);
    keep({ refreshToken, ...next });
  } catch (error) {
    // After a refusal, the token still serves until it expires.
    if (problemOf(error)?.code !== 'sign-in-refused') scheduleRenewal(RETRY_MS);
  }
}
