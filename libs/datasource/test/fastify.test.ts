import Fastify from 'fastify';
import {
  currentDataSource,
  dataSourceScope,
  dataSourceFromClaim,
  dataSourceFromHeader,
  dataSourceFromPath,
  withDataSource,
} from 'leasehold/datasource';
import { expect, onTestFinished, test } from 'vitest';

const answer = async () => currentDataSource() ?? 'primary';

async function serve(options, routes = (app) => void app.all('/:datasource?', answer)) {
  const app = Fastify();
  onTestFinished(() => app.close());
  await app.register(dataSourceScope, options);
  await routes(app);
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  return async (path, headers, body) => {
    const response = await fetch(origin + path, { headers, ...(body && { method: 'POST', body }) });
    return response.ok ? response.text() : `${response.status} ${(await response.json()).code}`;
  };
}

test('resolvers are asked in order, and the default comes last', async () => {
  const byQuery = async (request) => request.query.datasource;
  const resolvers = [dataSourceFromHeader('X-Datasource'), dataSourceFromPath('datasource'), byQuery];
  const get = await serve({ resolvers, allow: ['a', 'b', 'c'], default: 'd' });
  expect([
    await get('/b?datasource=c', { 'x-datasource': 'a' }),
    await get('/b?datasource=c'),
    await get('/?datasource=c'),
    await get('/'),
  ]).toEqual([...'abcd']);
});

test('the choice survives the reading of a large body', async () => {
  const post = await serve({ resolvers: [dataSourceFromHeader('x-datasource')], allow: ['a', 'b'] });
  const names = [...'abab'];
  expect(await Promise.all(names.map((name) => post('/', { 'x-datasource': name }, 'x'.repeat(500_000))))).toEqual(
    names,
  );
});

test('a name off the allow-list is refused, and so is a list of resolvers without one', async () => {
  const resolvers = [dataSourceFromHeader('x-datasource')];
  const get = await serve({ resolvers, allow: (name, request) => name === request.query.mine, required: true });
  expect(await get('/?mine=a', { 'x-datasource': 'a' })).toBe('a');
  expect(await get('/?mine=a', { 'x-datasource': 'b' })).toBe('403 datasource-not-allowed');
  expect(await get('/?mine=a')).toBe('403 datasource-not-allowed');
  await expect(serve({ resolvers })).rejects.toThrow('"allow"');
});

test("a token's claim is read after a hook has verified it, and has to be text", async () => {
  const get = await serve({ resolvers: [dataSourceFromClaim('region')], allow: ['eu'], hook: 'preHandler' }, (app) => {
    const onRequest = async (request) => void (request.user = JSON.parse(request.headers.claims));
    app.get('/', { onRequest }, answer);
  });
  const answers = [{ region: 'eu' }, {}, { region: ['eu'] }].map((claims) =>
    get('/', { claims: JSON.stringify(claims) }),
  );
  expect(await Promise.all(answers)).toEqual(['eu', 'primary', '403 datasource-not-allowed']);
});

test('the innermost choice wins: code, then the route, then the inner plugin, then the outer', async () => {
  const get = await serve(
    { resolvers: [dataSourceFromHeader('x-datasource')], allow: ['asked'], default: 'outer' },
    async (app) => {
      await app.register(async (inner) => {
        await inner.register(dataSourceScope, { default: 'inner' });
        inner.get('/inner', answer);
        inner.get('/route', { config: { datasource: 'route' } }, answer);
        inner.get('/code', { config: { datasource: 'route' } }, () => withDataSource('code', answer));
        inner.get('/primary', { config: { pinToPrimary: true } }, answer);
      });
      app.get('/outer', answer);
    },
  );
  for (const name of ['inner', 'route', 'code', 'primary'])
    expect(await get(`/${name}`, { 'x-datasource': 'asked' })).toBe(name);
  expect([await get('/outer'), await get('/outer', { 'x-datasource': 'asked' })]).toEqual(['outer', 'asked']);
});
