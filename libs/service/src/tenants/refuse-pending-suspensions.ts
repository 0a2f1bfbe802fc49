import type { Filter, Server } from 'leasehold/http';
import { currentScope } from 'leasehold/tenancy';
import { tenancyError } from '#tenancy-internal';
import type { ControlView } from '../control/state-follower.ts';

/** The command that suspends a tenant may wait in a queue, so control's word counts until the catalog has it. */
export function refusePendingSuspensions(app: Server, control: ControlView): Filter {
  let pending = new Set(control.state.suspending);
  control.onChange(({ suspending }) => (pending = new Set(suspending)));
  app.decorate('isSuspending', (tenant: string) => pending.has(tenant));
  return ({ principal }) => {
    const tenant = pending.size > 0 && !principal?.operator && !principal?.via ? currentScope()?.tenant : undefined;
    if (tenant && pending.has(tenant)) throw tenancyError('tenant-suspended', `The tenant "${tenant}" is suspended.`);
  };
}
