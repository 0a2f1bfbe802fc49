import * as fc from 'fast-check';
import { quoteLiteral } from 'leasehold/datasource';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';

const SEED = 7;
const TENANTS = ['shared', 'apart'];

const Entry = tenantEntity({
  name: 'Entry',
  properties: {
    id: p.integer().primary().autoincrement(false),
    grams: p.text().nullable(),
    sorted: p.string().nullable(),
    bare: p.text().nullable(),
  },
  indexes: [
    { properties: ['grams'], type: 'trigram' },
    { name: 'entry_sorted', expression: 'create index entry_sorted on entry (tenant_id, sorted text_pattern_ops)' },
    { name: 'entry_up', expression: 'create index entry_up on entry using gin (tenant_id, upper(bare) gin_trgm_ops)' },
  ],
});
const OPERANDS = { grams: 'grams', sorted: 'sorted', bare: 'bare', entry_up: 'upper(bare)' };

/** A condition as a lookup is told it, and in plain SQL. */
type Twin = [lookup: unknown, sql: string];

const character = fc.constantFrom(...`aaabbA1 éЯя漢ß%_\\'"`);
const text = fc.string({ unit: character, maxLength: 5, size: 'max' });
const piece = fc.oneof(
  fc.constantFrom('%', '%', '_', '\\a'),
  character.map((one) => one.replace(/[\\%_]/, '\\$&')),
);
const pattern = fc.oneof(
  fc.string({ unit: piece, maxLength: 5, size: 'max' }),
  fc.string({ unit: piece, maxLength: 2 }).map((start) => `${start}%`),
  fc.string({ unit: piece, maxLength: 3 }).map((part) => `%${part}%`),
  fc.string({ unit: piece, maxLength: 2 }).map((rest) => `a%${rest}`),
);
const operand = fc.constantFrom(...Object.entries(OPERANDS));
const matching = fc
  .tuple(operand, fc.constantFrom('like', 'ilike'), pattern)
  .map(([[name, sql], sign, value]): Twin => [[name, sign, value], `${sql} ${sign} ${quoteLiteral(value)}`]);
const other = fc.oneof(
  operand.map(([name, sql]): Twin => [[name, 'is null'], `${sql} is null`]),
  fc.nat(400).map((id): Twin => [['id', '>', id], `id > ${id}`]),
  fc
    .tuple(operand, fc.array(text, { maxLength: 2 }))
    .map(([[name, sql], values]): Twin => [
      [name, 'in', values],
      `${sql} = any (array[${values.map((value) => quoteLiteral(value)).join()}]::text[])`,
    ]),
);
const joined = (sign: string, parts: Twin[]) =>
  `(${[String(sign === 'and'), ...parts.map(([, sql]) => sql)].join(` ${sign} `)})`;
const { condition } = fc.letrec<{ condition: Twin }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: matching, weight: 4 },
    other,
    tie('condition').map(([lookup, sql]): Twin => [{ not: lookup }, `(${sql}) is not true`]),
    fc
      .tuple(fc.constantFrom('and', 'or'), fc.array(tie('condition'), { maxLength: 3 }))
      .map(([sign, parts]): Twin => [{ [sign]: parts.map(([lookup]) => lookup) }, joined(sign, parts)]),
  ),
}));

let app: TestTenancy;
const query = async (tenant: string, sql: string, values: unknown[] = []) =>
  (await withTenant(tenant, () => app.tenancy.db.query(sql, values))).rows;

beforeAll(async () => {
  app = await createTestTenancy({
    entities: [Entry],
    tenants: { shared: 'column', neighbour: 'column', apart: 'schema' },
  });
  for (const [at, tenant] of [...TENANTS, 'neighbour'].entries()) {
    const column = (n: number) => fc.sample(fc.option(text), { seed: SEED + 3 * at + n, numRuns: 400 });
    const fill = `insert into entry (grams, sorted, bare, id)
      select * from unnest($1::text[], $2::text[], $3::text[]) with ordinality returning id`;
    expect(await query(tenant, fill, await Promise.all([0, 1, 2].map(column)))).toHaveLength(400);
  }
});
afterAll(() => app?.close());

test.each(TENANTS)('patterns, however they are combined, find what plain SQL finds: %s', async (tenant) => {
  const page = fc.record({
    parts: fc.array(condition, { minLength: 1, maxLength: 2 }),
    direction: fc.constantFrom('asc', 'desc'),
    limit: fc.constantFrom(1, 5, 300),
  });
  const agrees = fc.asyncProperty(page, async ({ parts, direction, limit }) => {
    const where = parts.map(([lookup]) => lookup);
    const sql = `select array(select id from leasehold.find_rows(null::entry, $1)) as found,
      leasehold.count_rows('entry', $2)::int as count,
      array(select id from entry where ${joined('and', parts)} order by id ${direction}) as plain`;
    const lookups = [{ where, orderBy: [['id', direction]], limit }, { where }].map((one) => JSON.stringify(one));
    const { found, count, plain } = (await query(tenant, sql, lookups))[0]!;
    expect([found, count]).toEqual([plain.slice(0, limit), plain.length]);
  });
  await fc.assert(agrees, { seed: SEED, numRuns: 200 });
});
