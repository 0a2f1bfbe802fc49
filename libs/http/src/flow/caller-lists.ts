import { BlockList } from 'node:net';
import type { Callers } from './flow-rules.ts';

/** What the lists need to know of a request. */
export interface ListedCall {
  request: { ip?: string; principal?: { subject: string } };
  tenant: string | undefined;
}

/** A call passes when it is on no deny list, and on every allow list that is not empty. */
export function compileCallerLists(allow: Callers = {}, deny: Callers = {}): (call: ListedCall) => boolean {
  const allowed = memberships(allow);
  const denied = memberships(deny);
  // A list of tenants or subjects says nothing about a call that has none; authentication decides on those.
  return (call) => allowed.every((has) => has(call) !== false) && !denied.some((has) => has(call));
}

function memberships({ addresses = [], tenants = [], subjects = [] }: Callers) {
  const tests: ((call: ListedCall) => boolean | undefined)[] = [];
  if (addresses.length > 0) {
    const ranges = new BlockList();
    for (const entry of addresses) {
      const [address = '', bits] = entry.trim().split('/');
      if (bits === undefined) ranges.addAddress(address, familyOf(address));
      else ranges.addSubnet(address, Number(bits), familyOf(address));
    }
    tests.push(({ request: { ip = '' } }) => ranges.check(ip, familyOf(ip)));
  }
  if (tenants.length > 0) {
    const ids = new Set(tenants.map((id) => id.trim().toLowerCase()));
    tests.push(({ tenant }) => (tenant === undefined ? undefined : ids.has(tenant.toLowerCase())));
  }
  if (subjects.length > 0) {
    const names = new Set(subjects.map((name) => name.trim()));
    tests.push(({ request: { principal } }) => principal && names.has(principal.subject));
  }
  return tests;
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return address.includes(':') ? 'ipv6' : 'ipv4';
}
