import { FifoMap } from 'toad-cache';
import { ignoring } from '#core-internal';
import type { TransactionOptions } from '../database/database.ts';
import { kindOf } from '../database/group-commit.ts';
import type { Target } from '../database/target.ts';
import type { ConnectionSource } from '../datasource/lease.ts';
import { GIVE_UP_MS, SharedTransaction, type SharingReport } from './shared-transaction.ts';
import { Turn } from './turn.ts';

/** How many runs go alone at first, and after a setback. It doubles with each further one. */
const PAUSE_RUNS = { least: 64, most: 65_536 };
const MAX_TENANTS = 1000;

/** The two ways to do one piece of work. */
export interface SharableWork {
  /** Opens one transaction with these options. It gives false if it has left the work to `alone`. */
  shared(options: TransactionOptions): Promise<boolean>;
  /** Has no effect if `shared` has committed, which a lost connection can hide. */
  alone(options: TransactionOptions): Promise<void>;
}

/**
 * Lets one kind of work, such as a command's handler, share commits while a tenant has several under way. It starts
 * only once the work has proved quick, and backs off from work that sharing does not suit.
 */
export class CommitSharing {
  readonly #open = new Map<string, SharedTransaction>();
  readonly #underWay = new Map<string, number>();
  readonly #sharedAt = new FifoMap<number>(MAX_TENANTS);
  readonly #options = { onUnsharable: () => void (this.#runsLeftAlone = PAUSE_RUNS.most) };
  #runsLeftAlone = PAUSE_RUNS.least;
  #nextPause = PAUSE_RUNS.least;

  /** Whether this tenant's work has just shared a transaction, and what starts now will try to as well. */
  isSharing(tenant: string): boolean {
    return this.#isOn() && performance.now() - (this.#sharedAt.get(tenant) ?? -Infinity) < GIVE_UP_MS;
  }

  /** Does the work in one way or the other. */
  async run(tenant: string, work: SharableWork): Promise<void> {
    this.#count(tenant, 1);
    try {
      // Others that start in this moment count too.
      if (this.#isOn()) await Promise.resolve();
      if (this.#isOn() && this.#underWay.get(tenant)! > 1 && (await this.#share(tenant, work))) return;
      const startedAt = performance.now();
      await work.alone(this.#options);
      const least = performance.now() - startedAt > GIVE_UP_MS ? PAUSE_RUNS.least : 0;
      this.#runsLeftAlone = Math.max(this.#runsLeftAlone - 1, least);
    } finally {
      this.#count(tenant, -1);
    }
  }

  #isOn(): boolean {
    return this.#runsLeftAlone === 0;
  }

  #share(tenant: string, work: SharableWork): Promise<boolean | undefined> {
    const turn = new Turn((source, target) => this.#join(tenant, source, target));
    return work.shared({ ...this.#options, turn }).catch(ignoring('transaction-given-up'));
  }

  #join(tenant: string, source: ConnectionSource, target: Target): SharedTransaction {
    const key = `${tenant} ${kindOf(target)}`;
    const open = this.#open.get(key);
    if (open?.hasRoom) return open;
    const shared = new SharedTransaction(source, target, (report) => {
      if (this.#open.get(key) === shared) this.#open.delete(key);
      this.#learn(tenant, report);
    });
    this.#open.set(key, shared);
    return shared;
  }

  #learn(tenant: string, { committed, served, turnedAway }: SharingReport): void {
    if (served === 0) return;
    if (committed && served >= turnedAway) {
      this.#sharedAt.set(tenant, performance.now());
      this.#nextPause = Math.max(PAUSE_RUNS.least, this.#nextPause - served);
    } else if (this.#isOn()) {
      this.#runsLeftAlone = this.#nextPause;
      this.#nextPause = Math.min(PAUSE_RUNS.most, this.#nextPause * 2);
    }
  }

  #count(tenant: string, change: number): void {
    const count = (this.#underWay.get(tenant) ?? 0) + change;
    if (count > 0) this.#underWay.set(tenant, count);
    else this.#underWay.delete(tenant);
  }
}
