import { compileSchema, describeIssues, mapConcurrent } from 'leasehold/core';
import { outsideTransaction } from 'leasehold/datasource';
import { currentScope, withTenant, type Tenancy } from 'leasehold/tenancy';
import Type from 'typebox';
import { pageOf } from '#core-internal';
import { livesHere } from '#tenancy-internal';
import { sagaError } from '../errors.ts';
import { DATABASES_AT_ONCE, readPage, type PageFilter, type SagaRow } from './saga-page.ts';
import type { SagaPage, SagaQuery } from './saga-views.ts';
import { searchEverywhere, searchTenant } from './search-sagas.ts';

const DEFAULT_LIMIT = 50;

const querySchema = compileSchema(
  Type.Object({
    tenant: Type.Optional(Type.String({ minLength: 1 })),
    status: Type.Optional(Type.Enum(['running', 'waiting', 'compensating', 'stuck', 'completed', 'compensated'])),
    name: Type.Optional(Type.String({ pattern: '^[A-Za-z0-9-]{1,63}$' })),
    search: Type.Optional(Type.String({ maxLength: 200, pattern: '^[^\\u0000]*$' })),
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 200 })),
    cursor: Type.Optional(Type.String({ pattern: '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' })),
  }),
);

export async function listSagas(tenancy: Tenancy, query: SagaQuery = {}): Promise<SagaPage> {
  if (!querySchema.accepts(query)) {
    throw sagaError('saga-query-invalid', `Cannot list sagas: ${describeIssues(querySchema.issues(query))}`);
  }
  const { tenant = currentScope()?.tenant, status, name, cursor, limit = DEFAULT_LIMIT } = query;
  const filter = { status, name, cursor, rows: limit + 1 };
  const search = query.search?.trim().toLowerCase();
  if (!search) return toPage(await readAll(tenancy, tenant, filter), limit);
  if (tenant !== undefined) return toPage(await searchTenant(tenancy, tenant, search, filter), limit);
  const { rows, unreached } = await searchEverywhere(tenancy, search, filter);
  return { ...toPage(rows, limit), ...(unreached.length > 0 && { unreached }) };
}

async function readAll(tenancy: Tenancy, tenant: string | undefined, filter: PageFilter): Promise<SagaRow[]> {
  if (tenant !== undefined) return withTenant(tenant, () => readPage(tenancy.db, filter));
  const pages = await outsideTransaction(async () =>
    mapConcurrent(await tenancy.databases(), DATABASES_AT_ONCE, ({ system }) =>
      readPage(system, filter, { only: livesHere() }),
    ),
  );
  return pages.flat();
}

function toPage(found: SagaRow[], limit: number): SagaPage {
  // A tenant that switches between two reads is found twice. A restored copy of a tenant has its original's runs.
  const rows = [...new Map(found.map((row) => [`${row.tenant}/${row.run}`, row])).values()];
  rows.sort((left, right) => (left.run < right.run ? 1 : -1));
  const { items, nextCursor } = pageOf(rows, limit, ({ run }) => run);
  return { items: items.map(({ run, ...saga }) => ({ ...saga, failure: saga.failure ?? undefined })), nextCursor };
}
