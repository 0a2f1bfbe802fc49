import { NOTFOUND, type Resolver } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import { inTime } from '#core-internal';
import type { AddressGuard } from './address-guard.ts';
import { addressRefused, fixedAddressesOf } from './check-url.ts';

/** Some name servers never answer for one of the two families. */
const OTHER_FAMILY_MS = 250;

/**
 * A socket's `lookup` that gives it only allowed addresses, so what is judged is what is connected to. It asks DNS
 * directly: `dns.lookup` runs on a few threads, which one tenant's dead name server would take from the whole process.
 */
export function guardedLookup(resolver: Resolver, allows: AddressGuard): LookupFunction {
  async function resolve(hostname: string): Promise<string[]> {
    // No such name exists (RFC 6761), so the example in the API's documents leads nowhere.
    if (/\.invalid\.?$/i.test(hostname))
      throw Object.assign(new Error('No such name.'), { code: NOTFOUND, syscall: 'queryA' });
    const asked = [resolver.resolve4(hostname), resolver.resolve6(hostname)];
    await Promise.any(asked).catch(({ errors }: AggregateError) => Promise.reject(errors[0] as Error));
    const answers = asked.map((answer) => answer.catch(() => []));
    return (await Promise.all(answers.map((answer) => inTime(OTHER_FAMILY_MS, answer, () => [])))).flat();
  }

  async function allowedAddresses(hostname: string) {
    const allowed = (fixedAddressesOf(hostname) ?? (await resolve(hostname))).filter(allows);
    if (allowed.length === 0) throw addressRefused();
    return allowed.map((address) => ({ address, family: isIP(address) }));
  }

  return (hostname, { all }, callback) =>
    void allowedAddresses(hostname).then(
      (found) => (all ? callback(null, found) : callback(null, found[0]!.address, found[0]!.family)),
      (error: Error) => callback(error, ''),
    );
}
