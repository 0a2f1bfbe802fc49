import { quoteIdentifier } from 'leasehold/datasource';
import { suggest } from 'leasehold/core';
import { invalid } from '../failures.ts';
import { shown, type Column, type Table } from '../table.ts';
import { converterOf, needsTimeZone } from '../values/converter.ts';
import { UNREADABLE } from '../values/misfit.ts';
import type { Convert } from '../values/value-type.ts';
import type { Choices } from './choices.ts';
import { findNamed } from './names.ts';

/** A column of the source, and the one that gets its values. */
export interface Pair {
  readonly from: Column;
  readonly to: Column;
  readonly convert: Convert;
}

/** A table of the source, and the one that gets its rows. A row has a value for each pair. */
export interface Job {
  readonly from: Table;
  readonly to: Table;
  /** Whether the copy makes the target's table. */
  readonly creates: boolean;
  readonly pairs: readonly Pair[];
  readonly choices: Choices;
}

/** Pairs the columns by name, and refuses any that would be lost. `tenant` fills a tenant column, and comes first. */
export function matchColumns(from: Table, to: Table, creates: boolean, choices: Choices, tenant?: Pair): Job {
  const pairs = tenant ? [tenant] : [];
  for (const source of from.columns.filter((column) => !choices.skipped.has(column))) {
    const name = shown(from.name, source.name);
    const target = findNamed(to.columns, choices.nameOf(source));
    if (target?.generated || (source === tenant?.from && (!target || target === tenant.to))) continue;
    if (!target) {
      const close = suggest(
        source.name,
        to.columns.map((column) => column.name),
      );
      throw invalid(
        `The target's ${shown(to.name)} has no column for ${name}.${close} Give --rename ${name}=<column>, or --skip ${name}.`,
      );
    }
    if (pairs.some((pair) => pair.to === target))
      throw invalid(
        `${shown(to.name, target.name)} would be filled twice. Give --skip ${name}, or --rename ${name}=<column>.`,
      );
    if (choices.nulled.has(source) && !target.nullable)
      throw invalid(`--null names ${name}, but ${shown(to.name, target.name)} cannot be null.`);
    pairs.push(pair(name, readable(source, target), target, choices));
  }
  const isFilled = (column: Column) => column.nullable || column.default || column.counter || column.generated;
  const unfilled = to.columns.find((column) => !isFilled(column) && !pairs.some((each) => each.to === column));
  if (unfilled) {
    throw invalid(
      `${shown(to.name, unfilled.name)} needs a value, and ${shown(from.name)} has no such column. ` +
        `Give it a default, or give --rename ${shown(from.name)}.<column>=${shown(unfilled.name)}.`,
    );
  }
  if (pairs.length === 0) throw invalid(`${shown(from.name)} has no column to copy. Give --skip ${shown(from.name)}.`);
  return { from, to, creates, pairs, choices };
}

function pair(name: string, from: Column, to: Column, { toUtc }: Choices): Pair {
  const convert = converterOf(from, to, toUtc);
  if (!convert)
    throw invalid(
      `${name} has the type ${shown(from.type)}, which cannot become ${shown(to.type)}. Give the target's column another type, or give --skip ${name}.`,
    );
  if (!toUtc && needsTimeZone(from.values, to.values))
    throw invalid(
      `${name} has no time zone, and its column of the target holds instants. Give the zone of its times, such as --time-zone UTC.`,
    );
  return { from, to, convert };
}

/** An array can be read as JSON, unless it starts at another index than 1. */
function readable(source: Column, target: Column): Column {
  if (source.values.kind !== 'array' || target.values.kind !== 'json') return source;
  const column = `t.${quoteIdentifier(source.name)}`;
  const readAs = `case when ${column}::text like '[%' then '${UNREADABLE}' else to_json(${column})::text end`;
  return { ...source, readAs, values: { kind: 'json', verbatim: true } };
}
