import type { Backoff, Duration } from 'leasehold/core';
import type { Transaction } from 'leasehold/datasource';
import type { TenantProfile } from '../profiles/tenant-profile.ts';
import type { Setting } from '../settings/define-setting.ts';

/** When recurring work runs. Give either `cron` or `every`. A mistake stops the service with `schedule-invalid`. */
export interface ScheduleOptions {
  /** Kebab-case, and unique in the service. It identifies the stored state, so keep it stable. */
  name: string;
  /** What it does, for operators. */
  description?: string;
  /** Five fields, six with seconds in front, or a name such as `@daily`. */
  cron?: string;
  /** From one second up. The occurrences are its multiples since 1970 in UTC, so a restart does not shift them. */
  every?: Duration;
  /** `tenant` (the default) runs it for each tenant. `platform` runs it once, as `PLATFORM_TENANT`. */
  per?: 'tenant' | 'platform';
  /** An IANA name, or where each tenant's is: in a setting, or in its profile. The default is `UTC`. */
  timeZone?: string | Setting<string> | ((profile: TenantProfile) => unknown);
  /** Which of the occurrences that could not run in time are made up for. The default is `latest`. */
  missed?: 'latest' | 'all' | 'none';
  /** With `missed: 'none'`, how late an occurrence may still run. The default is 5 minutes. */
  lateAfter?: Duration;
  /** What an occurrence does while the run before it has not ended. The default is `wait`. */
  overlap?: 'wait' | 'skip' | 'allow';
  /** Over how long the tenants' runs are spread. The default is 10 ms for each tenant, and nothing up to 100 tenants. */
  spread?: Duration;
  /** Further attempts after a failure, before the run is parked. The default is 5. */
  retries?: number;
  /** The wait between attempts. The default is from 500 ms to 1 minute. */
  backoff?: Backoff;
  /** A run that takes longer is rolled back and has failed. The default is 5 minutes. */
  timeout?: Duration;
  /** `false`: the work opens its own transactions, and is repeated if the process dies before its end is recorded. */
  transaction?: boolean;
}

/** What a schedule's work is told. */
export interface Occurrence {
  /** The same in every attempt, and for no other tenant or occurrence. Give it to outside systems as the idempotency key. */
  readonly id: string;
  /** The tenant in scope. */
  readonly tenant: string;
  /** The instant that the schedule named, however late the run is. For an operator's run, when it was due to start. */
  readonly scheduledAt: Date;
  /** The `scheduledAt` of the occurrence that was started before this one. Operators' runs do not count. */
  readonly previousAt: Date | undefined;
  /** The time zone in which it was scheduled. */
  readonly timeZone: string;
  /** The day of `scheduledAt` in that zone, as `YYYY-MM-DD`. */
  readonly localDate: string;
  /** Whether an operator asked for it. */
  readonly manual: boolean;
}

/** A service's recurring work. */
export interface Schedules {
  /**
   * Declares a schedule, in `setup`. `work` runs as the tenant and outside row rules, in a transaction that commits once
   * for each occurrence, however many instances there are.
   *
   * @example
   * ```ts
   * schedules.add({ name: 'drop-sold-out', cron: '0 3 * * *', timeZone: 'Europe/Berlin' }, (_occurrence, tx) =>
   *   tx.query('delete from item where stock = 0'),
   * );
   * ```
   */
  add(
    options: ScheduleOptions & {
      /** The default. */
      transaction?: true;
    },
    work: (occurrence: Occurrence, tx: Transaction) => unknown,
  ): void;
  /** Declares a schedule whose work gets no transaction. */
  add(options: ScheduleOptions, work: (occurrence: Occurrence) => unknown): void;
  /** @internal For the clock of `createTestPlatform`. Resolves once every tenant that can be reached has its timers. */
  settled(): Promise<void>;
}
