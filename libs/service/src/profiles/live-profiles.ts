import { compileSchema, type Logger } from 'leasehold/core';
import { currentScope, requireScope } from 'leasehold/tenancy';
import { deepFreeze, shareRuns } from '#core-internal';
import { UNNAMED_LIFE, type Lives } from '#tenancy-internal';
import type { StateCopy } from '../control/state-copy.ts';
import { ProfileIndex, type HeldProfile } from './profile-index.ts';
import { ProfileChanges, type Profiles, type TenantProfile } from './tenant-profile.ts';

interface Parts {
  /** Asks control. Undefined where there is none. */
  changesAfter: ((position: string | undefined) => Promise<ProfileChanges>) | undefined;
  copy: StateCopy | undefined;
  /** Undefined in a process that keeps no tenants. */
  lives: Pick<Lives, 'judge'> | undefined;
  onChange?: () => void;
  logger: Logger;
}

const EMPTY: TenantProfile = deepFreeze({ domains: [], metadata: {} });
/** The copy is written whole, so the pause before it grows with it: a second for 10,000 profiles. */
const SAVE_PAUSE_MS_PER_PROFILE = 0.1;

/** An instance's copy of the profiles. Control sends only what has changed, so a sign-up costs the same at any size. */
export class LiveProfiles implements Profiles {
  readonly #parts: Parts;
  readonly #read = shareRuns(() => this.#readChanges());
  readonly #save = shareRuns(() => this.#saveCopy());
  readonly #listeners: ((tenant: string | undefined) => void)[] = [];
  /** What the listeners have yet to hear. It outlasts a reading that fails half-way. */
  readonly #untold = new Set<string | undefined>();
  #index = new ProfileIndex();
  #controlAnswers = false;
  #saveTimer: NodeJS.Timeout | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  get(tenant = requireScope().tenant): TenantProfile {
    const held = this.#unlessEnded(this.#index.byTenant.get(tenant));
    const scope = currentScope();
    // Work of a deleted tenant may still run when its id is another's.
    const pin = (scope?.tenant === tenant && scope.life) || UNNAMED_LIFE;
    return held && (pin.startsWith(held.life) || pin.startsWith(UNNAMED_LIFE)) ? held.profile : EMPTY;
  }

  /** Calls `listener` with each tenant whose profile has changed, or with none if any may have. */
  onChange(listener: (tenant: string | undefined) => void): void {
    this.#listeners.push(listener);
  }

  tenants(): Iterable<string> {
    return this.#index.byTenant.keys();
  }

  withExternalId(externalId: string): HeldProfile | undefined {
    return this.#unlessEnded(this.#index.byExternalId.get(externalId));
  }

  withDomain(domain: string): HeldProfile | undefined {
    return this.#unlessEnded(this.#index.byDomain.get(domain));
  }

  /** Reads on until it has what control's state announced. A control of the first release announces nothing. */
  async follow(position: string | undefined): Promise<void> {
    this.#controlAnswers = position !== undefined;
    if (position !== undefined && position !== this.#index.position) await this.#read();
  }

  /** Asks control now, for what cannot wait for the next announcement. It never fails, nor waits for a control that is down. */
  async refresh(): Promise<void> {
    if (this.#controlAnswers) await this.#read().catch(() => undefined);
  }

  async loadCopy(): Promise<void> {
    try {
      const saved = await this.#parts.copy?.load();
      if (compileSchema(ProfileChanges).accepts(saved)) this.#index.apply(saved);
    } catch (err) {
      this.#parts.logger.warn({ err }, "The saved copy of the tenants' profiles cannot be read");
    }
  }

  saveSoon(): void {
    if (!this.#parts.copy || this.#index.position === undefined) return;
    const pauseMs = this.#index.byTenant.size * SAVE_PAUSE_MS_PER_PROFILE;
    this.#saveTimer ??= setTimeout(() => void this.#save(), pauseMs).unref();
  }

  async stop(): Promise<void> {
    this.#controlAnswers = false;
    await this.#save();
  }

  /** An instance that is cut off from control may still hold the profile of a tenant whose id is now another's. */
  #unlessEnded(held: HeldProfile | undefined): HeldProfile | undefined {
    if (!held) return undefined;
    const judged = this.#parts.lives?.judge(held.tenant, { life: held.life, generation: 'any', time: Date.now() });
    return judged?.verdict === 'ended' ? undefined : held;
  }

  async #readChanges(): Promise<void> {
    const { changesAfter } = this.#parts;
    if (!changesAfter) return;
    // A reading from the start fills an index of its own, so that requests never see half of one.
    let index = this.#index;
    let changed = false;
    try {
      for (let more = true; more;) {
        const changes = await changesAfter(index.position);
        if (changes.fromStart) index = new ProfileIndex();
        changed ||= changes.fromStart || changes.position !== index.position;
        index.apply(changes);
        if (changes.fromStart) this.#untold.add(undefined);
        for (const tenant of changes.removed) this.#untold.add(tenant);
        for (const { tenant } of changes.changed) this.#untold.add(tenant);
        ({ more } = changes);
      }
    } catch (error) {
      this.#controlAnswers = false;
      throw error;
    }
    if (!changed) return;
    this.#index = index;
    this.#parts.onChange?.();
    const tenants = this.#untold.has(undefined) ? [undefined] : [...this.#untold];
    this.#untold.clear();
    for (const listener of this.#listeners) for (const tenant of tenants) listener(tenant);
    this.saveSoon();
  }

  async #saveCopy(): Promise<void> {
    if (!this.#saveTimer) return;
    clearTimeout(this.#saveTimer);
    this.#saveTimer = undefined;
    await this.#parts.copy
      ?.save(this.#index.asChanges())
      .catch((err: unknown) => this.#parts.logger.warn({ err }, "The copy of the tenants' profiles was not saved"));
  }
}
