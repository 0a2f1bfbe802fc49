import { messageOf } from 'leasehold/core';
import { PLATFORM_TENANT, type Tenant } from 'leasehold/tenancy';
import type { Host } from '../../host/host.ts';
import type { OwnSchedule } from '../declaration.ts';
import type { InForce } from '../declarations.ts';
import type { Facts } from '../state/step.ts';
import { defaultSpread } from '../time/spread.ts';
import { readTimeZone } from '../time/time-zones.ts';

/** Whether a schedule is for this tenant, which may be the platform. */
export const isFor = ({ per }: Pick<InForce, 'per'>, tenant: string) =>
  (per === 'platform') === (tenant === PLATFORM_TENANT);

/** What an instance knows in memory about the tenants that schedules run for. */
export class TenantFacts {
  /** The ids of the tenants that are served. Enrolment keeps it. */
  readonly tenants = new Set<string>();
  readonly #host: Pick<Host, 'settings' | 'profiles' | 'control'>;
  readonly #own: ReadonlyMap<string, OwnSchedule>;
  readonly #now: () => number;

  constructor(
    host: Pick<Host, 'settings' | 'profiles' | 'control'>,
    own: ReadonlyMap<string, OwnSchedule>,
    now: () => number,
  ) {
    this.#host = host;
    this.#own = own;
    this.#now = now;
  }

  /** Undefined if only another version of the service can tell the tenant's zone, and `knownZone` is not given. */
  of(schedule: InForce, { id, status }: Tenant, knownZone?: string): Facts | undefined {
    const timeZone = schedule.timeZone ?? this.zoneOf(schedule.name, id)?.name ?? knownZone;
    if (timeZone === undefined) return undefined;
    // The command that suspends a tenant may wait in a queue.
    const suspended = status === 'suspended' || this.#host.control.state.suspending?.includes(id) === true;
    const spread = schedule.per === 'platform' ? 0 : (schedule.spread ?? defaultSpread(this.tenants.size));
    return { schedule, tenant: id, timeZone, suspended, spread, now: this.#now() };
  }

  /** The zone of a schedule that follows each tenant's. One tenant's typing error must not stop its work. */
  zoneOf(schedule: string, tenant: string): { name: string; problem?: string } | undefined {
    const source = this.#own.get(schedule)?.options.timeZone;
    if (source === undefined || typeof source === 'string') return undefined;
    const { settings, profiles } = this.#host;
    const fallback = (typeof source === 'object' && readTimeZone(source.default)) || 'UTC';
    const instead = (cause: string) => ({ name: fallback, problem: `${cause}, so ${fallback} is used.` });
    try {
      const value = typeof source === 'function' ? source(profiles.get(tenant)) : settings.get(source, tenant);
      const name = value === undefined || value === null || value === '' ? fallback : readTimeZone(value);
      return name ? { name } : instead(`${JSON.stringify(value)?.slice(0, 100)} is no IANA time zone`);
    } catch (error) {
      return instead(`The time zone cannot be read (${messageOf(error)})`);
    }
  }
}
