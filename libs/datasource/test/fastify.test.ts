import Fastify from 'fastify';
import {
  currentDataSource,
  dataSourceScope,
  sourceFromClaim,
  sourceFromHeader,
  sourceFromParam,
  withDataSource,
} from 'leasehold/datasource';
import { expect, onTestFinished, test } from 'vitest';

const answer = async () => currentDataSource() ?? 'primary';

async function serve(options, routes = (app) => void app.all('/:source?', answer)) {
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
  const byQuery = async (request) => request.query.source;
  const resolvers = [sourceFromHeader('X-Source'), sourceFromParam('source'), byQuery];
  const get = await serve({ resolvers, allow: ['a', 'b', 'c'], default: 'd' });
  expect([
    await get('/b?source=c', { 'x-source': 'a' }),
    await get('/b?source=c'),
    await get('/?source=c'),
    await get('/'),
  ]).toEqual([...'abcd']);
});

test('the choice survives the reading of a large body', async () => {
  const post = await serve({ resolvers: [sourceFromHeader('x-source')], allow: ['a', 'b'] });
  const names = [...'abab'];
  expect(await Promise.all(names.map((name) => post('/', { 'x-source': name }, 'x'.repeat(500_000))))).toEqual(names);
});

test('a name off the allow-list is refused, and so is a list of resolvers without one', async () => {
  const resolvers = [sourceFromHeader('x-source')];
  const get = await serve({ resolvers, allow: (name, request) => name === request.query.mine, required: true });
  expect(await get('/?mine=a', { 'x-source': 'a' })).toBe('a');
  expect(await get('/?mine=a', { 'x-source': 'b' })).toBe('403 source-not-allowed');
  expect(await get('/?mine=a')).toBe('403 source-not-allowed');
  await expect(serve({ resolvers })).rejects.toThrow('"allow"');
});

test("a token's claim is read after a hook has verified it, and has to be text", async () => {
  const get = await serve({ resolvers: [sourceFromClaim('region')], allow: ['eu'], hook: 'preHandler' }, (app) => {
    const onRequest = async (request) => void (request.user = JSON.parse(request.headers.claims));
    app.get('/', { onRequest }, answer);
  });
  const answers = [{ region: 'eu' }, {}, { region: ['eu'] }].map((claims) =>
    get('/', { claims: JSON.stringify(claims) }),
  );
  expect(await Promise.all(answers)).toEqual(['eu', 'primary', '403 source-not-allowed']);
});

test('the innermost choice wins: code, then the route, then the inner plugin, then the outer', async () => {
  const get = await serve(
    { resolvers: [sourceFromHeader('x-source')], allow: ['asked'], default: 'outer' },
    async (app) => {
      await app.register(async (inner) => {
        await inner.register(dataSourceScope, { default: 'inner' });
        inner.get('/inner', answer);
        inner.get('/route', { config: { dataSource: 'route' } }, answer);
        inner.get('/code', { config: { dataSource: 'route' } }, () => withDataSource('code', answer));
        inner.get('/primary', { config: { pinToPrimary: true } }, answer);
      });
      app.get('/outer', answer);
    },
  );
  for (const name of ['inner', 'route', 'code', 'primary'])
    expect(await get(`/${name}`, { 'x-source': 'asked' })).toBe(name);
  expect([await get('/outer'), await get('/outer', { 'x-source': 'asked' })]).toEqual(['outer', 'asked']);
});
