import Type, { type Static } from 'typebox';
import { closed, Duration, optional, Text } from './schema-parts.ts';
import { PoolConfig, DataSourceConfig } from './datasource-config.ts';

/** What a strategy knows of a datasource. */
export interface GroupMember {
  /** The datasource's name. */
  name: string;
  /** From the group's `weights`. */
  weight: number;
  /** How much work holds or awaits its connections. */
  busy: number;
}

/** Gives the name of one of the members. Those that are sick have been left out. */
export type Strategy = (members: readonly GroupMember[]) => string;

export const STRATEGIES = ['round-robin', 'random', 'weighted', 'least-busy'] as const;

const GroupConfig = closed({
  /** The names of datasources, which all have one engine. */
  members: Type.Array(Text, { minItems: 1, uniqueItems: true }),
  /** The default is `weighted` if there are weights, and else `round-robin`. A name is checked with the members. */
  strategy: Type.Optional(Type.Unsafe<(typeof STRATEGIES)[number] | Strategy>({})),
  /** By member; the default is 1. */
  weights: Type.Optional(Type.Record(Type.String(), Type.Number({ exclusiveMinimum: 0 }))),
});
/** Datasources that stand in for each other. A group's name works wherever a datasource's does. */
export type GroupConfig = Static<typeof GroupConfig>;

const dataSourceSet = {
  /** By name: 1 to 100 letters, digits, `_`, `.` or `-`. */
  datasources: Type.Record(Type.String(), DataSourceConfig),
  /** By name, which no datasource may have. */
  groups: Type.Record(Type.String(), GroupConfig),
  /** The datasource or group that `router.db` uses when nothing else was chosen. */
  primary: Text,
  /** Defaults for the `pool` of each datasource. */
  pool: PoolConfig,
};

/** What a provider gives. `datasources` is required, so that an empty file cannot remove them all. */
export const DataSourceSet = closed({
  ...optional(dataSourceSet).properties,
  /** By name. Those that the provider gave earlier, and now leaves out, are removed. */
  datasources: dataSourceSet.datasources,
});
export type DataSourceSet = Static<typeof DataSourceSet>;

const Count = Type.Integer({ minimum: 1 });

/** The cap on this process's connections to a server, shared by all its databases and logins. */
export const BudgetConfig = optional({
  /** The most connections to each server. The default is 20. */
  max: Count,
  /** How many of them are kept for nested work. The default is 1, or 2 from a budget of 8 up. */
  reserve: Type.Integer({ minimum: 0 }),
  /** Other budgets, by `host:port` or by a datasource's `server`. */
  servers: Type.Record(Type.String(), Count),
});
export type BudgetConfig = Static<typeof BudgetConfig>;

const HealthConfig = optional({
  /** The pause between probes, once the router has been started. The default is 10 s. */
  interval: Duration,
  /** How long a probe waits for its answer. The default is 5 s. */
  timeout: Duration,
  /** How long a sick datasource is left alone before it is probed again. The default is 5 s. */
  coolDown: Duration,
  /** How long the `retry` policy goes on before it fails. The default is 1 minute. */
  retryFor: Duration,
});
export type HealthConfig = Static<typeof HealthConfig>;

export const RouterConfig = optional({
  ...dataSourceSet,
  /** The most connections to each server. */
  budget: BudgetConfig,
  /** How datasources are probed. */
  health: HealthConfig,
  /** Sends an unknown name from `withDataSource` to the primary. A target's datasource never falls back. */
  fallbackToPrimary: Type.Boolean(),
  /** Whose quick statements may share a transaction: `all` (the default), those of the `same-target`, or with `off` none. `off` also keeps saga handlers apart. */
  groupCommit: Type.Enum(['all', 'same-target', 'off']),
  /** Logs every routing decision, at the debug level. */
  traceRouting: Type.Boolean(),
});
export type RouterConfig = Static<typeof RouterConfig>;
