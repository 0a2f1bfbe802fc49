import { createHash } from 'node:crypto';
import { requireScope, type Tenancy } from 'leasehold/tenancy';
import type { View } from '../../exposure/view.ts';
import { imageVisibleSql } from '../../history/images.ts';
import type { Caller } from '../../model/row-types.ts';
import type { Group } from '../../openapi/model-extension.ts';
import { visibleSql } from '../../query/filter-sql.ts';
import { SqlBuilder } from '../../query/sql-builder.ts';
import { decidingRowsOf, type DecidingRows } from './deciding-rows.ts';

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
}

/** Call it in the reader's scope. It throws for a view whose changes could not be told in full. */
export function audienceOf(tenancy: Tenancy, group: Group, views: readonly View[], caller: Caller): Audience {
  const { tenant, life } = requireScope();
  const facts: unknown[] = [tenant, life, group.prefix];
  const followed = views.map((view): Followed => {
    const { model, scope, name } = view;
    const { table, reading } = tenancy.describe(model.metadata.class);
    // It refuses now what could not be judged later.
    imageVisibleSql(new SqlBuilder(caller), view);
    const sql = new SqlBuilder(caller);
    const [rules, visible] = [reading?.(caller)?.key, visibleSql(sql, view)];
    // What a function or a policy makes of the caller later cannot be told from what it makes of it now.
    const isOpaque = (scope?.length ?? 0) > 0 || (model.stored?.policies.length ?? 0) > 0;
    const identity = isOpaque && [caller.subject, caller.roles.toSorted(), caller.attributes];
    facts.push([name, rules, visible, sql.values, identity]);
    return { view, table, isLimited: rules !== undefined || visible !== '' || isOpaque };
  });
  const deciding = views.flatMap((view) => decidingRowsOf(tenancy, view, caller));
  const tables = [...new Set([...followed, ...deciding].map(({ table }) => table))];
  const key = createHash('sha256').update(JSON.stringify(facts, withBigints)).digest('base64url');
  return { key, caller, followed, deciding, tables };
}

const withBigints = (_name: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);
