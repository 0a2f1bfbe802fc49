import { readFile } from 'node:fs/promises';
import { createLocalJWKSet, errors, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import { messageOf, type Logger } from 'leasehold/core';
import { httpError } from '../errors.ts';

export interface KeySource {
  getKey: JWTVerifyGetKey;
  /** Changes whenever the keys do. Asking also starts a refresh in the background when one is due. */
  version(): number;
}

const FETCH_TIMEOUT_MS = 5000;
/** Anyone can send a token with an unknown key id, so those cause at most one load in this time. */
const COOLDOWN_MS = 1000;

/** Unlike jose's remote key set, this keeps the last good keys while the provider is down, and also reads files. */
export function createKeySource(jwks: string | URL | JSONWebKeySet, refreshMs: number, logger: Logger): KeySource {
  if (typeof jwks !== 'string' && !(jwks instanceof URL)) return { getKey: createLocalJWKSet(jwks), version: () => 0 };

  const location = jwks;
  let keys: JWTVerifyGetKey | undefined;
  let text: string | undefined;
  let version = 0;
  let triedAt = -Infinity;
  let loading: Promise<void> | undefined;

  async function load(): Promise<void> {
    try {
      const loaded = await readKeys(location);
      if (loaded === text) return;
      keys = createLocalJWKSet(JSON.parse(loaded.trim()) as JSONWebKeySet);
      text = loaded;
      version++;
    } catch (error) {
      logger.warn({ reason: messageOf(error) }, 'The JWKS could not be loaded. Keys loaded earlier stay in use.');
    }
  }

  function loadIfOlderThan(ageMs: number): Promise<void> | undefined {
    if (Date.now() - triedAt >= ageMs) {
      loading ??= load().finally(() => {
        triedAt = Date.now();
        loading = undefined;
      });
    }
    return loading;
  }

  return {
    version() {
      void loadIfOlderThan(refreshMs);
      return version;
    },
    async getKey(header, token) {
      try {
        if (keys) return await keys(header, token);
      } catch (error) {
        if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      }
      await loadIfOlderThan(COOLDOWN_MS);
      if (keys) return keys(header, token);
      throw httpError(
        'signing-keys-unavailable',
        'The keys that verify tokens could not be loaded. Try again shortly.',
      );
    },
  };
}

async function readKeys(location: string | URL): Promise<string> {
  const address = location.toString();
  if (!/^https?:/i.test(address)) return readFile(/^file:/i.test(address) ? new URL(address) : address, 'utf8');
  const response = await fetch(address, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS), redirect: 'error' });
  const body = await response.text();
  if (!response.ok) throw new Error(`Its server answered ${response.status}.`);
  return body;
}
