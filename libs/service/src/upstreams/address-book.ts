import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import { messageOf, repeat, type Duration, type Logger } from 'leasehold/core';
import { serviceError } from '../errors.ts';
import type { Balancer } from './balancer.ts';
import type { Address } from './upstream.ts';

interface AddressSources {
  /** Fixed addresses by service. One that begins with `dns+` stands for every address that its host resolves to. */
  fixed: ReadonlyMap<string, readonly string[]>;
  /** The instances that have registered with control. */
  discovered?: () => readonly Address[];
  resolve?: (hostname: string) => Promise<string[]>;
  dnsRefresh?: Duration;
}

interface AddressBook {
  /** Call it when `discovered` has changed. */
  publish(): void;
  stop(): Promise<void>;
}

const DNS = /^dns\+/i;

/** Keeps the balancer's list equal to the union of fixed, resolved and discovered addresses. */
export async function followAddresses(
  sources: AddressSources,
  balancer: Balancer,
  logger: Logger,
): Promise<AddressBook> {
  const { discovered = () => [], resolve = resolveAll, dnsRefresh = '5s' } = sources;
  const entries = [...sources.fixed].flatMap(([service, texts]) => texts.map((text) => parseEntry(service, text)));
  const names = entries.filter(({ isName }) => isName);

  function publish(): void {
    const registered = discovered().flatMap((address) => {
      const url = toOrigin(address.url);
      if (!url) logger.warn({ upstream: address.service }, 'A registered instance has an address that cannot be used');
      return url ? [{ ...address, url: url.origin }] : [];
    });
    balancer.update([...entries.flatMap(({ addresses }) => addresses), ...registered], sources.fixed.keys());
  }

  async function refresh(): Promise<void> {
    await Promise.all(names.map(resolveEntry));
    publish();
  }

  async function resolveEntry(entry: ReturnType<typeof parseEntry>): Promise<void> {
    const { service, url } = entry;
    try {
      entry.addresses = (await resolve(url.hostname)).map((ip) => {
        const resolved = Object.assign(new URL(url), { hostname: isIPv6(ip) ? `[${ip}]` : ip });
        return { service, url: resolved.origin, weight: 1, servername: url.hostname };
      });
    } catch (error) {
      logger.warn({ upstream: service, reason: messageOf(error) }, 'A name did not resolve; its last addresses stay');
    }
  }

  await refresh();
  const warn = (err: unknown) => logger.warn({ err }, 'Addresses were not refreshed');
  const refreshing = names.length > 0 ? repeat(dnsRefresh, refresh, warn) : undefined;
  return { publish, stop: async () => refreshing?.stop() };
}

function parseEntry(service: string, text: string) {
  const url = toOrigin(text.replace(DNS, ''));
  if (!url) {
    throw serviceError(
      'gateway-address-invalid',
      `Write the address of "${service}" as http://host:port or dns+http://name:port, with no path and no password.`,
    );
  }
  const isName = DNS.test(text);
  const addresses: Address[] = isName ? [] : [{ service, url: url.origin, weight: 1 }];
  return { service, url, isName, addresses };
}

function toOrigin(text: string): URL | undefined {
  const url = URL.parse(text);
  return url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/` ? url : undefined;
}

async function resolveAll(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}
