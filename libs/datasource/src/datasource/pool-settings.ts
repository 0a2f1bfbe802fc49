import { toMilliseconds, type Duration } from 'leasehold/core';
import type { PoolConfig } from '../config/datasource-config.ts';

/** A pool's configuration with its defaults filled in, and its durations in milliseconds. */
export type PoolSettings = { readonly [Key in keyof PoolConfig]-?: Exclude<PoolConfig[Key], string | undefined> };

/** Timers and PostgreSQL's time-outs both count in 32 bits. */
const MAX_MS = 2 ** 31 - 1;

export function resolvePoolSettings(shared: PoolConfig = {}, own: PoolConfig = {}): PoolSettings {
  const pick = <Key extends keyof PoolConfig>(key: Key) => own[key] ?? shared[key];
  const ms = (given: Duration | undefined, fallback: Duration) => Math.min(toMilliseconds(given ?? fallback), MAX_MS);
  const pooler = pick('pooler') ?? false;
  return {
    max: pick('max') ?? Infinity,
    acquireTimeout: ms(pick('acquireTimeout'), '10s'),
    connectTimeout: ms(pick('connectTimeout'), '5s'),
    idleTimeout: ms(pick('idleTimeout'), '30s'),
    maxLifetime: ms(pick('maxLifetime'), '30m'),
    statementTimeout: ms(pick('statementTimeout'), '30s'),
    idleInTransactionTimeout: ms(pick('idleInTransactionTimeout'), '60s'),
    drainTimeout: ms(pick('drainTimeout'), '30s'),
    slowQuery: ms(pick('slowQuery'), '1s'),
    preparedStatements: pick('preparedStatements') ?? (pooler ? 0 : 256),
    pooler,
  };
}
