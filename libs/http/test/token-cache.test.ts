import { defaultLogger } from 'leasehold/core';
import { createTokenSigner, generateSigningKey } from 'leasehold/http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TokenCache } from '../src/auth/token-cache.ts';
import { createTokenVerifier } from '../src/auth/token-verifier.ts';

const tokens = (count, from = 0) => Array.from({ length: count }, (_, n) => String(from + n).padStart(10, '0'));

/** Gives the share of the tokens that were found. */
function visit(cache, all, expiresAt = Infinity) {
  return all.filter((token) => cache.get(token) ?? void cache.set(token, { expiresAt })).length / all.length;
}

test('callers who take turns mostly find their tokens, though a fifth of them do not fit', () => {
  const cache = new TokenCache(8000);
  visit(cache, tokens(1000));
  expect(visit(cache, tokens(1000))).toBeGreaterThan(0.7);
  expect(tokens(1000).filter((token) => cache.get(token))).toHaveLength(800);
});

test('new tokens replace expired ones at once, and idle ones in time', () => {
  const cache = new TokenCache(1000);
  visit(cache, tokens(100), 0);
  visit(cache, tokens(100, 100));
  expect(visit(cache, tokens(100, 100))).toBe(1);
  expect(Math.max(...Array.from({ length: 100 }, () => visit(cache, tokens(100, 200))))).toBe(1);
});

test('a token that finds no room is not verified again, until it expires', async () => {
  const { privateJwk, jwks } = generateSigningKey();
  const parties = { issuer: 'test', audience: 'test' };
  const signer = createTokenSigner({ privateJwk, ...parties });
  const verify = createTokenVerifier({ jwks, ...parties }, defaultLogger);
  const sign = (n) =>
    signer.sign({ subject: `user-${n}`, roles: [], tenant: 'acme', claims: { pad: 'x'.repeat(1e6) } });
  const all = await Promise.all(Array.from({ length: 20 }, (_, n) => sign(n)));
  // The first call loads the keys, which gives them a new version.
  await verify(await sign('first'));
  const principals = [];
  for (const token of all) principals.push((await verify(token)).principal);

  // An answer without a promise has checked no signature.
  const again = all.map((token) => verify(token).principal);
  expect(again).toEqual(principals);
  expect(again.some((principal, at) => principal !== principals[at])).toBe(true);

  const forged = [...all[19].split('.', 2), all[18].split('.')[2]].join('.');
  await expect(verify(forged)).rejects.toMatchObject({ code: 'token-invalid' });
  vi.setSystemTime(Date.now() + 400 * 86_400_000);
  onTestFinished(() => void vi.useRealTimers());
  for (const token of all) await expect(verify(token)).rejects.toMatchObject({ code: 'token-expired' });
});
