import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Environment } from '../../config/environment.ts';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Network = [Address, number];

/** Whether a webhook may be sent to an IP address. Anything that is no address is refused. */
export type AddressGuard = (address: string) => boolean;

const NAMED_NETWORKS = new Map([
  ['loopback', ['127.0.0.0/8', '::1']],
  ['private', ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7']],
  ['none', []],
]);

/** The only block of IPv6 that is given out for the Internet. */
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
/** IPv4-mapped addresses and those of NAT64 lead to the IPv4 address in their last four bytes. */
const CARRY_IPV4 = ['::ffff:0:0/96', '64:ff9b::/96'].map((text) => ipaddr.parseCIDR(text));
/** Azure's platform services, which are inside every machine's network and have a public address. */
const INTERNAL = ipaddr.parseCIDR('168.63.129.16/32');

/** Allows public addresses, and the networks that the operator has listed in `LEASEHOLD_WEBHOOK_ALLOW`. */
export function readAddressGuard(environment: Environment): AddressGuard {
  const variable = 'LEASEHOLD_WEBHOOK_ALLOW';
  const allowed = environment
    .list(variable)
    .flatMap((entry) => NAMED_NETWORKS.get(entry.toLowerCase()) ?? entry)
    .map((entry) => {
      const network = parseNetwork(entry);
      if (network) return network;
      throw environment.invalid(variable, 'a list of loopback, private, addresses, or networks such as 10.1.0.0/16');
    });
  return (text) => {
    const given = parseAddress(text);
    if (!given) return false;
    const carries = CARRY_IPV4.some((network) => isIn(given, network));
    const address = carries ? ipaddr.fromByteArray(given.toByteArray().slice(-4)) : given;
    return isPublic(address) || allowed.some((network) => isIn(address, network));
  };
}

function isPublic(address: Address): boolean {
  if (address.range() !== 'unicast') return false;
  return address.kind() === 'ipv4' ? !isIn(address, INTERNAL) : isIn(address, GLOBAL_IPV6);
}

function isIn(address: Address, [base, bits]: Network): boolean {
  return address.kind() === base.kind() && address.match(base, bits);
}

/** Node says what is an address, and `URL` spells it out: ipaddr.js alone reads `::1.2.3.4` as `::ffff:1.2.3.4`. */
function parseAddress(text: string): Address | undefined {
  const family = isIP(text);
  const plain = family === 4 ? text : family === 6 && URL.parse(`http://[${text}]`)?.hostname.slice(1, -1);
  return plain ? ipaddr.parse(plain) : undefined;
}

function parseNetwork(text: string): Network | undefined {
  const [, base = '', prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = parseAddress(base);
  if (!address) return undefined;
  const size = address.toByteArray().length * 8;
  const bits = Number(prefix ?? size);
  return bits <= size ? [address, bits] : undefined;
}
