import { createHash } from 'node:crypto';
import { requireScope, type Tenancy } from 'leasehold/tenancy';
import type { View } from '../../exposure/view.ts';
import { imageVisibleSql } from '../../history/images.ts';
import { knownPolicies, type KnownPolicies } from '../../history/known-policies.ts';
import { modelsOf } from '../../model/define-model.ts';
import type { Model } from '../../model/model.ts';
import type { Caller } from '../../model/row-types.ts';
import type { Group } from '../../openapi/model-extension.ts';
import { visibleSql } from '../../query/filter-sql.ts';
import { SqlBuilder } from '../../query/sql-builder.ts';
import { decidingRowsOf, modelsReadFor, type DecidingRows } from './deciding-rows.ts';

/** A model that a stream follows. */
export interface Followed {
  readonly view: View;
  /** Not quoted, as the feed has it. */
  readonly table: string;
  /** Whether the caller may read only some of its rows. */
  readonly isLimited: boolean;
}

/** All readers of one tenant who get the same events. */
export interface Audience {
  /** It stays when a token is renewed, and changes when the new one shows other rows. */
  readonly key: string;
  /** Any one of them. */
  readonly caller: Caller;
  readonly followed: readonly Followed[];
  readonly deciding: readonly DecidingRows[];
  /** Those of `followed` and of `deciding`. */
  readonly tables: readonly string[];
  /** The key was made for these. */
  readonly policies: KnownPolicies;
}

/** Call it in the reader's scope. It throws for a view whose changes could not be told in full. */
export async function audienceOf(
  tenancy: Tenancy,
  group: Group,
  views: readonly View[],
  caller: Caller,
): Promise<Audience> {
  const { tenant, life } = requireScope();
  await modelsOf(tenancy).inspect();
  // It refuses now what could not be judged later.
  for (const view of views) imageVisibleSql(new SqlBuilder(caller), view);
  const read = views.map((view) => modelsReadFor(tenancy, view, caller));
  // Some of those models may be new, and their policies are needed.
  await modelsOf(tenancy).inspect();
  const facts: unknown[] = [tenant, life, group.prefix];
  const followed = views.map((view, at): Followed => {
    const { model, scope, name } = view;
    const { table, reading } = tenancy.describe(model.metadata.class);
    const sql = new SqlBuilder(caller);
    const visible = visibleSql(sql, view);
    // One reader is judged for all, so they must see the same in every table that is looked at.
    const rules = read[at]!.map(({ metadata }) => tenancy.describe(metadata.class).reading?.(caller)?.key);
    // What a function or a policy makes of the caller later cannot be told from what it makes of it now.
    const isOpaque = (scope?.length ?? 0) > 0 || read[at]!.some(hasOwnConditions);
    const identity = isOpaque && [caller.subject, caller.roles.toSorted(), caller.attributes];
    facts.push([name, rules, visible, sql.values, identity]);
    return { view, table, isLimited: reading?.(caller) !== undefined || visible !== '' || isOpaque };
  });
  const deciding = views.flatMap((view) => decidingRowsOf(tenancy, view, caller));
  const tables = [...new Set([...followed, ...deciding].map(({ table }) => table))];
  const key = createHash('sha256').update(JSON.stringify(facts, withBigints)).digest('base64url');
  return { key, caller, followed, deciding, tables, policies: knownPolicies([...new Set(read.flat())]) };
}

/** A policy or a default filter can be any SQL, and so read the caller, or a table that has rules. */
function hasOwnConditions({ stored, filters, deletedAt }: Model): boolean {
  const isSoftDeletion = (properties?: readonly string[]) =>
    deletedAt !== undefined && properties?.join() === deletedAt.name;
  return (
    (stored?.policies.length ?? 0) > 0 || filters.some(({ sql, properties }) => sql && !isSoftDeletion(properties))
  );
}

const withBigints = (_name: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);
