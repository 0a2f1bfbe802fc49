import { useSyncExternalStore } from 'react';

/** Why a sign-in ended or failed. */
export interface Ending {
  /** One plain sentence. */
  words: string;
  /** What the server or the provider said, for whoever sets them up. */
  detail?: string;
  /** The token itself was refused. */
  ofToken?: boolean;
}

interface Session {
  /** The one that the sign-in began with. Pages stay as they are while it is renewed. */
  token?: string;
  /** Why the operator was signed out, unless they chose it. Beside a `token`, the pages wait for a new one. */
  endedBecause?: Ending;
}

type TabMessage =
  | { kind: 'ask' }
  | { kind: 'offer'; token: string }
  | { kind: 'renewed'; old: string; token: string }
  | { kind: 'sign-out' };

const KEY = 'leasehold.token';
const listeners = new Set<() => void>();
const tabs = new BroadcastChannel('leasehold.session');
const tell = (message: TabMessage) => tabs.postMessage(message);
let session: Session = {};
let latestToken: string | undefined;
/** Other tabs may still offer it. */
let refusedToken: string | undefined;
let onReplace = (): void => undefined;

function store(token: string | undefined): void {
  latestToken = token;
  if (token === undefined) sessionStorage.removeItem(KEY);
  else sessionStorage.setItem(KEY, token);
}

function replace(next: Session): void {
  store(next.token);
  onReplace();
  show(next);
}

function show(next: Session): void {
  session = next;
  for (const listener of listeners) listener();
}

/** The token travels in the fragment, which browsers send to no server, and leaves the address at once. */
function takeTokenFromAddress(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token === null) return;
  history.replaceState(null, '', location.pathname + location.search);
  signIn(token);
}

/** The token lasts as long as its tab. A new tab asks the open ones for it, so that a shared link just opens. */
export function startSession({ onChange }: { onChange: () => void }): void {
  onReplace = onChange;
  latestToken = sessionStorage.getItem(KEY) ?? undefined;
  session = { token: latestToken };
  takeTokenFromAddress();
  addEventListener('hashchange', takeTokenFromAddress);
  tabs.onmessage = ({ data }: MessageEvent<TabMessage>) => {
    if (data.kind === 'ask' && latestToken !== undefined) tell({ kind: 'offer', token: latestToken });
    if (data.kind === 'renewed' && data.old === latestToken) store(data.token);
    if (data.kind === 'offer' && session.token === undefined) signIn(data.token);
    if (data.kind === 'offer' && isLapsed() && data.token !== refusedToken) resume(data.token);
    if (data.kind === 'sign-out') replace({});
  };
  if (session.token === undefined) askOtherTabs();
}

export const askOtherTabs = () => tell({ kind: 'ask' });

export const isToken = (text: string) => /^[\w.-]+$/.test(text);
export const NO_TOKEN = 'That is not a token: check that all of it was copied, and nothing else.';

export function signIn(token: string): void {
  if (isToken(token)) replace({ token });
  else expire({ words: NO_TOKEN, ofToken: true });
}

/** Puts a newer token of the same sign-in in place, in every tab that still has the old one. */
export function renewToken(old: string, token: string): void {
  if (old === latestToken) store(token);
  tell({ kind: 'renewed', old, token });
}

export function signOut(): void {
  replace({});
  tell({ kind: 'sign-out' });
}

export function expire(endedBecause: Ending): void {
  replace({ endedBecause });
}

/** Ends the sign-in. While a form is open its page stays, with no token, until `resume` or `leaveLapsed`. */
export function lapse(endedBecause: Ending): void {
  if (!document.querySelector('main dialog[open]')) return expire(endedBecause);
  refusedToken = latestToken;
  store(undefined);
  show({ ...session, endedBecause });
}

const isLapsed = () => session.token !== undefined && session.endedBecause !== undefined;

export function resume(token: string): void {
  store(token);
  show({ token: session.token });
}

export function leaveLapsed(): void {
  if (isLapsed()) replace({ endedBecause: session.endedBecause });
}

export const operatorToken = () => latestToken;

/** The servers verify a token; the console only reads it. */
export function claimsOf(token = ''): { sub?: string; iat?: number; exp?: number } {
  try {
    const payload = atob(token.split('.')[1]?.replaceAll('-', '+').replaceAll('_', '/') ?? '');
    return {
      ...(JSON.parse(new TextDecoder().decode(Uint8Array.from(payload, (byte) => byte.charCodeAt(0)))) as object),
    };
  } catch {
    return {};
  }
}

export const operatorName = () => claimsOf(latestToken ?? session.token).sub ?? 'operator';

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useSession = () => useSyncExternalStore(subscribe, () => session);
