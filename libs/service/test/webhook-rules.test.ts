import { createKeyring, generateKey, toMilliseconds } from 'leasehold/core';
import { defineCommand, defineEvent } from 'leasehold/messaging';
import Type from 'typebox';
import { expect, it } from 'vitest';
import { openSecrets, withNewSecret } from '../src/webhooks/secrets.ts';
import { healthAfter, waitAfter, type Health } from '../src/webhooks/sending/retry-rules.ts';
import { resolveWebhookOptions } from '../src/webhooks/webhook-options.ts';

const HOUR = toMilliseconds('1h');
const failure = { status: 500, error: 'The endpoint answered 500.' };
const fresh: Health = {
  ...{ failingSince: null, failedAt: null, failingMs: 0, lastError: null, disabledAt: null, disabledReason: null },
};
const failAt = (hours: number[], from = fresh) =>
  hours.reduce((health, hour) => healthAfter(health, failure, new Date(hour * HOUR)), from);

it.each([0, 0.999])('a delivery is retried for about three days, and its last failure ends the endpoint', (random) => {
  const times = [0];
  for (let wait; (wait = waitAfter(times.length, failure, () => random));) times.push(times.at(-1)! + wait / HOUR);
  expect(times.at(-1)).toBeGreaterThan(71);
  expect(times.at(-1)).toBeLessThan(79);
  expect(failAt(times.slice(0, -1)).disabledAt).toBeNull();
  expect(failAt([...times.slice(0, -1), times.at(-1)! + 0.001]).disabledReason).toContain('answered 500');
});

it('neither a pause in the attempts nor failures around a success make an endpoint dead', () => {
  expect(failAt([0, 1, 2000, 2001]).disabledAt).toBeNull();
  const recovered = healthAfter(failAt([0, 20, 40, 60]), { status: 200, error: null }, new Date(61 * HOUR));
  expect(failAt([70, 90, 110], recovered).disabledAt).toBeNull();
});

it('Retry-After lengthens a wait, to an hour at most', () => {
  const wait = (retryAfterMs: number) => waitAfter(1, { ...failure, retryAfterMs }, () => 0);
  expect([1, 60_000, Infinity].map(wait)).toEqual([5000, 60_000, HOUR]);
});

it('a rotation never lengthens the life of a secret, and five sign at most', () => {
  const keyring = createKeyring(generateKey());
  let secrets = withNewSecret(keyring, withNewSecret(keyring, [], 0, 0), 0, 10);
  secrets = withNewSecret(keyring, secrets, 5, 100);
  expect([9, 10, 100].map((now) => openSecrets(keyring, secrets, now).length)).toEqual([3, 2, 1]);
  for (let n = 0; n < 9; n++) secrets = withNewSecret(keyring, secrets, 5, 100);
  expect(secrets).toHaveLength(5);

  const other = createKeyring(generateKey());
  expect(() => openSecrets(other, secrets, 5)).toThrow('needs the key');
  expect(openSecrets(other, withNewSecret(other, secrets, 5, 100), 5)).toHaveLength(1);
});

it('options that cannot work stop the start', () => {
  const definition = { context: 'shop', name: 'sold', version: 1, schema: Type.Object({}) };
  const types = [defineEvent(definition)];
  const faults = [{ types: [] }, { types: [defineCommand(definition)] }, { retention: '1d' }, { maxEndpoints: 0 }];
  for (const fault of faults) expect(() => resolveWebhookOptions({ types, ...fault })).toThrow(Object.keys(fault)[0]);
});
