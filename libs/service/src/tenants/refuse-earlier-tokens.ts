import type { Enter, Filter, Principal } from 'leasehold/http';
import { currentScope, withTenant } from 'leasehold/tenancy';
import { UNNAMED_LIFE, type LifeStamp, type Lives } from '#tenancy-internal';
import { controlProtocol, type ControlState } from '../control/control-protocol.ts';
import type { ControlView } from '../control/state-follower.ts';
import { serviceError } from '../errors.ts';

/**
 * A token names its tenant by id, so a deleted tenant's tokens would open a later tenant that is given the same id.
 * Control's tokens name the life too. Any other is judged by its time of issue.
 */
export function refuseEarlierTokens(control: ControlView, lives: Lives): Filter {
  const index = ({ reusedIds = [] }: ControlState) => new Map(reusedIds.map(({ tenant, since }) => [tenant, since]));
  let validSince = index(control.state);
  control.onChange((state) => (validSince = index(state)));

  /** The catalog's copy may still hold the tenant before the token's. */
  async function askAgain(tenant: string, stamp: LifeStamp): Promise<Enter> {
    await lives.refresh();
    const { verdict, pin } = lives.judge(tenant, stamp);
    if (verdict !== 'current') throw tokenOfDeletedTenant();
    return (rest) => withTenant(tenant, rest, { life: pin });
  }

  return ({ principal }) => {
    const scope = currentScope();
    // A caller whom a service has named has no token. Such a call says which life it is for.
    if (!scope || !principal || principal.operator || principal.via) return;
    const stamp = stampOf(principal);
    if (stamp.life === scope.life && stamp.life !== UNNAMED_LIFE) return;
    // A service that was added after the deletion has only control's word for it.
    if (stamp.time < (validSince.get(scope.tenant) ?? 0) * 1000) throw tokenOfDeletedTenant();
    const { verdict, pin } = lives.judge(scope.tenant, stamp);
    return verdict === 'current' && pin === scope.life ? undefined : askAgain(scope.tenant, stamp);
  };
}

function stampOf({ claims }: Principal): LifeStamp {
  const { iat, [controlProtocol.lifeClaim]: life } = claims;
  return {
    life: typeof life === 'string' ? life : undefined,
    generation: 'any',
    // The end of its second. Control begins a reused id's life as a second begins, so no earlier token shares that one.
    time: typeof iat === 'number' ? Math.floor(iat) * 1000 + 999 : 0,
  };
}

export function tokenOfDeletedTenant(): Error {
  return serviceError('token-of-deleted-tenant', 'The token is of a tenant that has been deleted. Get a new one.');
}
