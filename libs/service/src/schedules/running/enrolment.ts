import { backoffDelay, messageOf } from 'leasehold/core';
import { PLATFORM_TENANT } from 'leasehold/tenancy';
import { shareRuns } from '#core-internal';
import { enrolTenants } from './enrol-tenants.ts';
import type { ScheduleParts } from './schedule-parts.ts';

const CHUNK = 200;
const RETRY = { initial: 1000, max: 60_000 };

/**
 * Keeps the list of tenants whose timers may be missing or wrong, and works it off. Nothing here is stored: an instance
 * that starts looks at every tenant, which makes up for one that died.
 */
export class Enrolment {
  readonly #parts: ScheduleParts;
  readonly #stopping = new AbortController();
  /** By tenant, when it was noted. */
  #all = new Map<string, number>();
  /** These go first, so that a sign-up does not wait for 10,000 others. */
  readonly #few = new Map<string, number>();
  readonly #failed = new Map<string, { since: number; failures: number; retryAt: number }>();
  #listDue = true;

  constructor(parts: ScheduleParts) {
    this.#parts = parts;
  }

  /** Resolves when all that was noted before the call has been tried. */
  readonly work = shareRuns(() => this.#work());

  /** The tenant is new, or has been moved, restored or resumed, or may have another time zone. */
  noteTenant(id: string): void {
    if (!this.#few.has(id)) this.#few.set(id, this.#parts.now());
  }

  /** A declaration or everyone's time zone has changed, or a database may have gone back. */
  noteAll(): void {
    this.#listDue = true;
  }

  /** Reads the list of tenants, if that is due. */
  async list(): Promise<void> {
    if (!this.#listDue) return;
    const { tenancy, facts, now } = this.#parts;
    this.#listDue = false;
    const listed = await tenancy.tenants.list().catch((error: unknown) => {
      this.#listDue = true;
      throw error;
    });
    const served = listed.filter(({ status }) => status === 'active' || status === 'suspended');
    for (const { id } of served) facts.tenants.add(id);
    // Each instance takes an order of its own, so that several share the work.
    const shuffled = served.map((tenant) => ({ tenant, place: Math.random() })).sort((a, b) => a.place - b.place);
    this.#all = new Map(shuffled.map(({ tenant }) => [tenant.id, this.#all.get(tenant.id) ?? now()]));
    this.#few.set(PLATFORM_TENANT, 0);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.work();
  }

  async #work(): Promise<void> {
    const { declarations, tenancy } = this.#parts;
    for (const [id, { since, retryAt }] of this.#failed) if (retryAt <= Date.now()) this.#all.set(id, since);
    while (!this.#stopping.signal.aborted) {
      await this.list();
      if (this.#few.size + this.#all.size === 0) return;
      await Promise.all([declarations.refresh(), tenancy.lives.refresh()]);
      const chunk = new Map<string, number>();
      for (const waiting of [this.#few, this.#all]) {
        for (const [id, since] of waiting) {
          if (chunk.size === CHUNK) break;
          chunk.set(id, Math.min(since, chunk.get(id) ?? since, this.#failed.get(id)?.since ?? since));
          waiting.delete(id);
        }
      }
      this.#noteOutcome(chunk, await enrolTenants(this.#parts, chunk, this.#stopping.signal));
    }
  }

  #noteOutcome(chunk: ReadonlyMap<string, number>, errors: ReadonlyMap<string, unknown>): void {
    for (const [tenant, since] of chunk) {
      const failures = (this.#failed.get(tenant)?.failures ?? 0) + 1;
      this.#failed.delete(tenant);
      if (!errors.has(tenant)) continue;
      this.#failed.set(tenant, { since, failures, retryAt: Date.now() + backoffDelay(failures, RETRY) });
      const fields = { tenant, reason: messageOf(errors.get(tenant)) };
      this.#parts.logger[failures % 30 === 3 ? 'warn' : 'debug'](fields, "A tenant's schedules cannot be set yet");
    }
  }
}
