import type { Filter } from 'leasehold/http';
import { currentScope } from 'leasehold/tenancy';
import type { ControlState } from '../control/control-protocol.ts';
import type { ControlView } from '../control/state-follower.ts';
import { serviceError } from '../errors.ts';

/** A token names its tenant by id, so a deleted tenant's tokens would open a later tenant that is given the same id. */
export function refuseEarlierTokens(control: ControlView): Filter {
  const index = ({ reusedIds = [] }: ControlState) => new Map(reusedIds.map(({ tenant, since }) => [tenant, since]));
  let validSince = index(control.state);
  control.onChange((state) => (validSince = index(state)));

  return ({ principal }) => {
    if (validSince.size === 0 || !principal || principal.operator) return;
    const since = validSince.get(currentScope()?.tenant ?? '');
    if (since === undefined || Number(principal.claims.iat) >= since) return;
    throw serviceError('token-of-deleted-tenant', 'The token is of a tenant that has been deleted. Get a new one.');
  };
}
