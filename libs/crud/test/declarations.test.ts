import Fastify from 'fastify';
import { crud, defineModel, expose } from 'leasehold/crud';
import { createRouter } from 'leasehold/datasource';
import { http } from 'leasehold/http';
import { createTenancy, p, tenantEntity } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, test } from 'vitest';

const Part = tenantEntity({
  name: 'Part',
  properties: { sku: p.text(), cost: p.decimal(), data: p.json().nullable() },
});
const Stray = tenantEntity({ name: 'Stray', properties: {} });

// Declaring opens no connection.
const login = { user: 'unused', password: 'unused' };
const main = { url: 'postgres://unused@127.0.0.1:1/unused', logins: { owner: login, system: login } };
let router, base;
beforeAll(async () => {
  router = createRouter({ datasources: { main } });
  base = await createTenancy({ router, home: 'main', entities: [Part] });
});
afterAll(async () => {
  await base?.close();
  await router?.close();
});

/** Models belong to a tenancy object, so a copy starts with none. */
const freshTenancy = () => ({ ...base });

async function register(options: object, { guarded = true } = {}) {
  const app = Fastify();
  if (guarded) await app.register(http);
  await app.register(crud, { tenancy: freshTenancy(), roles: ['admin'], models: [Part], ...options });
}

test.each([
  [{ hide: ['cots'] }, /no field or relation "cots". Did you mean "cost"/],
  [{ scpoe: 'own' }, /Did you mean "scope"/],
  [{ scope: 'mine' }, /scope/],
  [{ verbs: ['reed'] }, /no verb "reed"/],
  [{ hide: ['id'] }, /cannot hide id/],
  [{ write: ['createdBy'] }, /filled in for the caller/],
  [{ read: ['sku'], filter: ['cost'] }, /not readable/],
  [{ sort: ['data'] }, /has no order/],
  [{ rename: { sku: 'cost' } }, /two fields of one name/],
  [{ rename: { sku: 'or' } }, /cannot rename/],
  [{ hide: ['cost'] }, /needs cost in a new row/],
])('the exposure %j stops the start', async (options, cause) => {
  await expect(register({ models: [expose(Part, options)] })).rejects.toThrow(cause);
});

test.each([
  ['no roles', { roles: [] }, /needs roles/],
  ['a misspelt option', { verb: ['read'] }, /Did you mean "verbs"/],
  ['an entity twice', { models: [Part, Part] }, /stands once/],
  ['an entity that tenancy does not know', { models: [Stray] }, /not among the `entities`/],
])('a group with %s stops the start', async (_case, options, cause) => {
  await expect(register(options)).rejects.toThrow(cause);
});

test('a group needs leasehold/http, which checks its roles', async () => {
  await expect(register({}, { guarded: false })).rejects.toThrow(/Register leasehold\/http/);
  await expect(register({})).resolves.toBeUndefined();
});

test.each([
  [{ softDelete: true }, /needs the property deletedAt/],
  [{ hook: {} }, /Did you mean "hooks"/],
  [{ hooks: { beforeSave: null } }, /no hook named "beforeSave"/],
  [{ fields: { skew: {} } }, /no field "skew"/],
  [{ fields: { sku: { minlength: 1 } } }, /Did you mean "minLength"/],
  [{ fields: { sku: { format: 'e-mail' } } }, /Did you mean "email"/],
  [{ fields: { cost: { minimum: 0 } } }, /Use a check constraint/],
])('the model %j is refused', (options, cause) => {
  expect(() => defineModel(freshTenancy(), Part, options)).toThrow(cause);
});

test('hooks cannot be added once a group could have got round them', async () => {
  const tenancy = freshTenancy();
  await register({ tenancy });
  expect(() => defineModel(tenancy, Part, {})).toThrow(/already in use/);
});
