import type { Database } from 'leasehold/datasource';

const SAVE = 'update leasehold.schedules set last_run_at = greatest(last_run_at, $2) where name = $1';
const READ = 'select name, last_run_at as at from leasehold.schedules';

/** When each schedule last ran for any tenant. It is kept at home, so that a listing visits no tenant's database. */
export class LastRuns {
  readonly #home: Database;
  readonly #unsaved = new Map<string, number>();

  constructor(home: Database) {
    this.#home = home;
  }

  note(schedule: string, at: number): void {
    this.#unsaved.set(schedule, at);
  }

  async save(): Promise<void> {
    for (const [name, at] of [...this.#unsaved]) {
      await this.#home.query(SAVE, [name, new Date(at)]);
      if (this.#unsaved.get(name) === at) this.#unsaved.delete(name);
    }
  }

  /** Other instances' runs of the last few seconds may be missing. */
  async read(): Promise<Map<string, number | null>> {
    const unsaved = new Map(this.#unsaved);
    const { rows } = await this.#home.query<{ name: string; at: Date | null }>(READ);
    return new Map(rows.map(({ name, at }) => [name, Math.max(at?.getTime() ?? 0, unsaved.get(name) ?? 0) || null]));
  }
}
