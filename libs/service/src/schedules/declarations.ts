import { isDeepStrictEqual } from 'node:util';
import { outsideTransaction, prepared, type Database } from 'leasehold/datasource';
import { shareRuns } from '#core-internal';
import { SERVER_RUN } from '#tenancy-internal';
import type { Declaration, OwnSchedule } from './declaration.ts';

/** A schedule as the home database has it. Instants are milliseconds since 1970. */
export interface InForce extends Declaration {
  name: string;
  since: number;
  paused: boolean;
  askedAt: number | null;
}

interface Row extends Omit<InForce, keyof Declaration> {
  declaration: Declaration;
  contestedFor: number | null;
  serverRun: string;
}

/** A change goes first, so that a schedule is not dropped while some instance still has a version of it. */
const UNANSWERED_MS = { change: 30_000, removal: 60_000 };

const ms = (time: string) => `(extract(epoch from ${time}) * 1000)::float8`;
const READ = prepared(`
  select name, declaration, ${ms('since')} as since, paused, ${ms('asked_at')} as "askedAt",
    ${ms('now() - contested_at')} as "contestedFor", ${SERVER_RUN} as "serverRun"
  from leasehold.schedules order by name collate "C"`);
const ADD = 'insert into leasehold.schedules as s (name, declaration, since) values ($1, $2, $3) on conflict (name) do';
const REPLACE = `${ADD} update set declaration = excluded.declaration, contested_at = null,
  since = case when s.declaration -> 'when' = excluded.declaration -> 'when' then s.since else excluded.since end`;
const CONTEST = 'update leasehold.schedules set contested_at = now() where name = $1 and contested_at is null';
const ANSWER = 'update leasehold.schedules set contested_at = null where name = $1 and declaration = $2';
const REMOVE = 'delete from leasehold.schedules where name = $1 and contested_at is not null';

/**
 * The declarations that all instances go by. An instance puts its own in force when it starts. One that finds another's
 * there contests it, and prevails if no instance that has it answers. So whichever version outlives a deploy, a
 * rollback or a restart in the middle of one ends up in force, and instances that agree write nothing.
 */
export class Declarations {
  readonly #home: Database;
  readonly #own: ReadonlyMap<string, OwnSchedule>;
  readonly #now: () => number;
  #rows: Row[] = [];
  #inForce = new Map<string, InForce>();
  #serverRun: string | undefined;
  #claimed = false;
  /** Called when they have changed, or the home server has restarted and may have lost something. */
  onChange = () => {};

  constructor(home: Database, own: ReadonlyMap<string, OwnSchedule>, now: () => number) {
    this.#home = home;
    this.#own = own;
    this.#now = now;
  }

  /** As of the last `refresh`. */
  get inForce(): ReadonlyMap<string, InForce> {
    return this.#inForce;
  }

  /** Resolves after a read that began after the call. Callers share reads. */
  readonly refresh = shareRuns(() => outsideTransaction(() => this.#read()));

  /** Answers and raises contests. */
  async review(): Promise<void> {
    await this.refresh();
    for (const { name, declaration, contestedFor } of this.#rows) {
      const own = this.#own.get(name)?.declaration;
      if (isDeepStrictEqual(own, declaration)) {
        if (contestedFor !== null) await this.#home.query(ANSWER, [name, JSON.stringify(own)]);
      } else if (contestedFor === null) await this.#home.query(CONTEST, [name]);
      else if (own && contestedFor > UNANSWERED_MS.change) await this.#write(REPLACE, name);
      else if (!own && contestedFor > UNANSWERED_MS.removal) await this.#home.query(REMOVE, [name]);
    }
  }

  /** Sets what an operator has decided for all tenants. */
  async set(name: string, column: 'paused' | 'asked_at', value: boolean | Date): Promise<void> {
    await this.#home.query(`update leasehold.schedules set ${column} = $2 where name = $1`, [name, value]);
    await this.refresh();
  }

  async #read(): Promise<void> {
    let { rows } = await this.#home.query<Row>(READ);
    const stored = new Map(rows.map(({ name, declaration }) => [name, declaration]));
    const toWrite = [...this.#own].filter(([name, { declaration }]) =>
      this.#claimed ? !stored.has(name) : !isDeepStrictEqual(stored.get(name), declaration),
    );
    for (const [name] of toWrite) await this.#write(this.#claimed ? `${ADD} nothing` : REPLACE, name);
    this.#claimed = true;
    if (toWrite.length > 0) ({ rows } = await this.#home.query<Row>(READ));

    const inForce = new Map<string, InForce>();
    for (const { name, declaration, since, paused, askedAt } of rows)
      inForce.set(name, { ...declaration, name, since, paused, askedAt });
    const changed = rows[0]?.serverRun !== this.#serverRun || !isDeepStrictEqual(inForce, this.#inForce);
    [this.#rows, this.#inForce, this.#serverRun] = [rows, inForce, rows[0]?.serverRun];
    if (changed) this.onChange();
  }

  #write(sql: string, name: string): Promise<unknown> {
    return this.#home.query(sql, [name, JSON.stringify(this.#own.get(name)!.declaration), new Date(this.#now())]);
  }
}
