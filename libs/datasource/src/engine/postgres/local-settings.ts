import type { Target } from '../../database/target.ts';
import type { PoolSettings } from '../../datasource/pool-settings.ts';
import { quoteLiteral } from '../../sql/quote.ts';
import { prepared, type Statement } from '../../sql/statement.ts';
import type { Step } from '../engine.ts';

/** A list of settings' names. Each is made once, so finding the statement for it builds no text. */
class Names {
  readonly #list: readonly string[];
  readonly #longer = new Map<string, Names>();
  readonly #byGuard = new Map<string | undefined, Statement>();

  constructor(list: readonly string[]) {
    this.#list = list;
  }

  and(name: string): Names {
    return this.#longer.get(name) ?? this.#longer.set(name, new Names([...this.#list, name])).get(name)!;
  }

  statement(guard: string | undefined): Statement {
    return this.#byGuard.get(guard) ?? this.#byGuard.set(guard, prepared(this.#text(guard))).get(guard)!;
  }

  /** No condition is ever true, so each is evaluated in its turn, and no row is made, sent and parsed for nothing. */
  #text(guard: string | undefined): string {
    const calls = this.#list.map(
      (name, at) => `pg_catalog.set_config(${quoteLiteral(name)}, $${at + 1}, true) is null`,
    );
    return `select where ${[...calls, ...(guard ? [`pg_catalog.num_nulls(${guard}) < 0`] : [])].join(' or ')}`;
  }
}

const NO_NAMES = new Names([]);

/** Gathers the settings that one statement makes for the rest of its transaction. */
export class LocalSettings {
  #names = NO_NAMES;
  readonly #values: string[] = [];

  set(name: string, value: string): this {
    this.#names = this.#names.and(name);
    this.#values.push(value);
    return this;
  }

  /** What a connection is given at log-in, unless that is to a pooler. */
  ofPool({ pooler, statementTimeout, idleInTransactionTimeout }: PoolSettings): this {
    if (!pooler) return this;
    this.set('statement_timeout', String(statementTimeout));
    return this.set('idle_in_transaction_session_timeout', String(idleInTransactionTimeout));
  }

  ofTarget({ settings, note }: Target, noted = note?.value(), except?: string): this {
    if (settings) for (const name of Object.keys(settings)) if (name !== except) this.set(name, settings[name]!);
    return note ? this.set(note.setting, noted ?? '') : this;
  }

  /** The statement, which ends with the guard. There is none if it would do nothing. */
  steps(guard?: string, kind: Step['kind'] = 'control'): Step[] {
    const values = this.#values;
    return values.length > 0 || guard ? [{ sql: this.#names.statement(guard), values, kind }] : [];
  }
}
