import type { EntityMetadata } from '@mikro-orm/core';
import { messageOf, suggest, toMilliseconds, type Duration } from 'leasehold/core';
import { isPlainObject } from '#core-internal';
import { tenancyError } from '../../errors.ts';

const DEFAULT_RETENTION = '365d';
const MAX_RETENTION_DAYS = 36_500;
const OPTIONS = ['omit', 'retention'];

/** What an entity's `history` may say beyond `true`. */
export interface HistoryOptions<Property extends string = string> {
  /** Properties whose values are never recorded. Neither the key nor what a row rule reads can be among them. */
  omit?: readonly Property[];
  /** How long a change is kept: at most 36,500 days. The default is 365 days. Changing it needs no migration. */
  retention?: Duration;
}

/** An entity's `history`, checked. */
export interface KeptHistory {
  /** The columns that no entry holds. */
  readonly omittedColumns: readonly string[];
  /** How long an entry is kept. */
  readonly retentionMs: number;
}

/** Checks what an entity has declared as its `history`. */
export function readHistoryOptions(meta: EntityMetadata, declared: unknown): KeptHistory | undefined {
  if (declared === undefined || declared === false) return undefined;
  const refuse = (problem: string) => tenancyError('entity-invalid', `The history of ${meta.className} ${problem}`);
  if (declared !== true && !isPlainObject(declared)) throw refuse('must be true, or an object with omit or retention.');
  const options: HistoryOptions = declared === true ? {} : declared;
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw refuse(`has no option "${unknown}". It takes omit and retention.`);
  const { omit = [], retention = DEFAULT_RETENTION } = options;
  if (!Array.isArray(omit)) throw refuse('needs a list of properties in omit.');

  const stored = meta.props.filter(
    ({ fieldNames, persist, pivotTable }) => fieldNames && persist !== false && !pivotTable,
  );
  const names = stored.map(({ name }) => name);
  const omittedColumns = omit.flatMap((name: string) => {
    const parts = stored.filter((each) => each.name === name || each.embedded?.[0] === name);
    if (parts.length === 0) throw refuse(`omits "${name}", which is no stored property.${suggest(name, names)}`);
    if (parts.some(({ primary }) => primary)) throw refuse(`cannot omit "${name}", since the key names the row.`);
    return parts.flatMap(({ fieldNames }) => fieldNames);
  });
  // PostgreSQL writes this type as JSON in a form that it cannot read back.
  const unreadable = stored.find(
    ({ columnTypes, fieldNames }) =>
      /\bhstore\b/i.test(columnTypes?.join() ?? '') && !omittedColumns.includes(fieldNames[0]!),
  );
  if (unreadable) throw refuse(`cannot hold the hstore "${unreadable.name}". Omit it, or make it jsonb.`);

  let retentionMs: number;
  try {
    retentionMs = toMilliseconds(retention);
  } catch (error) {
    throw refuse(`has a wrong retention. ${messageOf(error)}`);
  }
  if (retentionMs === 0 || retentionMs > MAX_RETENTION_DAYS * toMilliseconds('1d')) {
    throw refuse(`needs a retention above zero, and of at most ${MAX_RETENTION_DAYS} days.`);
  }
  return { omittedColumns: [...new Set(omittedColumns)].sort(), retentionMs };
}
