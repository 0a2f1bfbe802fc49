import * as fc from 'fast-check';
import { createRouter } from 'leasehold/datasource';
import { expect, test } from 'vitest';
import { redactSql } from '../src/sql/redact-sql.ts';
import { failure, thrownBy } from './support/rig.ts';

// Nothing here connects.
const url = 'postgres://app:hunter2@127.0.0.1:1/shop';
const mysql = { url: 'mysql://app@127.0.0.1:1/shop' };
const datasources = { main: { url }, copy: { url } };

test.each([
  [{ datasorces: {} }, 'Did you mean "datasources"?'],
  [{ datasources: { main: { url, pasword: 'x' } } }, 'Did you mean "password"?'],
  [{ datasources: { main: url } }, 'datasources.main must be object'],
  [{ datasources: { 'two words': { url } } }, 'must be named with'],
  [{ datasources: { main: { url: 'oracle://app:hunter2@host/db' } } }, 'must look like'],
  [{ datasources: { main: { url: 'postgres://app:hunter2#x@host/db' } } }, 'percent-encoded'],
  [{ datasources, budget: 0 }, 'budget.max must be >= 1'],
  [{ datasources, pool: { acquireTimeout: '5 minutes' } }, 'pool.acquireTimeout must be a duration'],
  [{ datasources, primary: 'mian' }, 'Did you mean "main"?'],
  [{ datasources, groups: { main: { members: ['copy'] } } }, 'has the name of a datasource'],
  [{ datasources, groups: { g: { members: [] } } }, 'groups.g.members'],
  [{ datasources, groups: { g: { members: ['copy'], weights: { main: 2 } } } }, 'not a member'],
  [{ datasources, groups: { g: { members: ['copy'], strategy: 'least_busy' } } }, 'Did you mean "least-busy"?'],
  [{ datasources: { ...datasources, mysql }, groups: { g: { members: ['main', 'mysql'] } } }, 'the same engine'],
  [{ datasources: { main: { url, replicas: { group: 'g' } } } }, 'not a group'],
  [
    { datasources: { main: { url, replicas: { group: 'g' } } }, groups: { g: { members: ['main'] } } },
    'the datasource itself',
  ],
  [
    { datasources: { main: { ...mysql, replicas: { group: 'g' } }, mysql }, groups: { g: { members: ['mysql'] } } },
    'needs PostgreSQL',
  ],
])('a wrong configuration names its fault, and no password: %#', (options, fault) => {
  const error = thrownBy(() => createRouter(options));
  expect(error).toMatchObject({ code: 'datasource-invalid', message: expect.stringContaining(fault) });
  expect(error.message).not.toContain('hunter2');
});

test('spellings of one server share a budget', () => {
  const urls = [' POSTGRESQL://a@LOCALHOST/x ', 'postgres://b@127.0.0.1:5432/y', 'postgres://[::1]/z', 'postgres:///z'];
  const router = createRouter({ datasources: Object.fromEntries(urls.map((each, n) => [`s${n}`, { url: each }])) });
  expect(router.stats().servers).toMatchObject([{ server: '127.0.0.1:5432', budget: 20 }]);
});

test('any URL is either read or refused with a coded error', () => {
  const rest = fc.string({ unit: fc.constantFrom(...'a1:/@?#%[]=& é', 'port', 'host', 'ENC(', ')') });
  const check = (text) => {
    const error = thrownBy(() => createRouter({ datasources: { main: { url: `postgres://${text}` } } }));
    if (error) expect(error).toMatchObject(failure('datasource-invalid', 'datasources.main.url'));
  };
  fc.assert(fc.property(rest, check), { seed: 4, numRuns: 500 });
});

test('no text in a literal survives in logged SQL, even where the log cuts it short', () => {
  const text = fc.string({ unit: fc.constantFrom(...`'"\\$-/*#\n `, 'secret') });
  const literals = {
    postgres: [
      (value) => `'${value.replaceAll("'", "''")}'`,
      (value) => `E'${value.replace(/['\\]/g, '\\$&')}'`,
      (value) => `$tag$${value}$tag$`,
    ],
    mysql: [(value) => `'${value.replace(/['\\]/g, '\\$&')}'`, (value) => `"${value.replace(/["\\]/g, '\\$&')}"`],
  };
  const check = (first, second, padding) => {
    for (const [engine, quotes] of Object.entries(literals)) {
      for (const quote of quotes) {
        const sql = `select${' '.repeat(padding)}${quote(first)}, ${quote(second)}`;
        expect(redactSql(sql, engine)).not.toMatch(/sec|ret/);
      }
    }
  };
  fc.assert(fc.property(text, text, fc.oneof(fc.constant(1), fc.integer({ min: 1950, max: 1995 })), check), {
    seed: 4,
    numRuns: 300,
  });
});
