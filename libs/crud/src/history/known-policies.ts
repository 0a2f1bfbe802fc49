import { isDeepStrictEqual } from 'node:util';
import { prepared, type Query } from 'leasehold/datasource';
import type { Model } from '../model/model.ts';
import { policiesSql } from '../model/read-tables.ts';

const PRESENT = prepared(`
  select ${policiesSql('to_regclass(name)::oid')} as policies
  from unnest($1::text[]) with ordinality as asked (name, place) order by place`);

/** What some models knew of their tables' own policies at one moment. */
export interface KnownPolicies {
  readonly models: readonly Model[];
  /** Reads those that the tables have. Send it in one batch with the statement that judges. */
  readonly query: Query;
  /** Whether its rows agree with what was known. If not, the models are inspected before their next use. */
  confirm(rows: readonly unknown[]): boolean;
}

/** Recorded rows are judged by a copy of the policies, and a migration can change those while the process runs. */
export function knownPolicies(models: readonly Model[]): KnownPolicies {
  const known = models.map(({ stored }) => ({ policies: stored?.policies ?? [] }));
  return {
    models,
    query: { sql: PRESENT, values: [models.map(({ table }) => table)] },
    confirm(rows) {
      const present = (rows as typeof known).map(({ policies }) => ({ policies }));
      if (isDeepStrictEqual(present, known)) return true;
      for (const model of models) model.inspected = false;
      return false;
    },
  };
}
