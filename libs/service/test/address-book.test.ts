import { defaultLogger } from 'leasehold/core';
import { freePort } from 'leasehold/testing';
import { expect, it, onTestFinished } from 'vitest';
import { followAddresses } from '../src/upstreams/address-book.ts';
import { Balancer } from '../src/upstreams/balancer.ts';

const patiently = { timeout: 20_000 };

it('follows a DNS name, and keeps its last addresses while it does not resolve', async () => {
  const port = await freePort();
  const quiet = { ...defaultLogger, warn: () => {} };
  const balancer = new Balancer(quiet);
  let records: string[] | undefined = [];
  let failures = 0;
  const resolve = async () => records ?? Promise.reject(new Error(`failure ${++failures}`));
  const fixed = new Map([['shop', [`dns+http://shop.test:${port}`]]]);
  const book = await followAddresses({ fixed, resolve, dnsRefresh: 5 }, balancer, quiet);
  onTestFinished(() => book.stop().then(() => balancer.close()));
  const chosen = () => balancer.pick('shop', [])?.url;

  expect([balancer.has('shop'), chosen()]).toEqual([true, undefined]);
  records = ['127.0.0.1'];
  await expect.poll(chosen, patiently).toBe(`http://127.0.0.1:${port}`);
  records = undefined;
  await expect.poll(() => failures, patiently).toBeGreaterThan(1);
  expect(chosen()).toBe(`http://127.0.0.1:${port}`);
  records = [];
  await expect.poll(chosen, patiently).toBeUndefined();
});
