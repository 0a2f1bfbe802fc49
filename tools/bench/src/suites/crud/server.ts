// One contender's server, in a process of its own.
import { defineEntity, MikroORM, p } from '@mikro-orm/postgresql';
import Fastify, { type FastifyRequest } from 'fastify';
import { createLocalJWKSet, jwtVerify, type JSONWebKeySet } from 'jose';
import { newId } from 'leasehold/core';
import { crud, crudStorage } from 'leasehold/crud';
import { createRouter, type DataSourceConfig } from 'leasehold/datasource';
import { http } from 'leasehold/http';
import { createTenancy, tenantScope } from 'leasehold/tenancy';
import pg from 'pg';
import { peerFolder } from '../../harness/peer-folder.ts';
import { CONNECTIONS, Item, PARTIES } from './shop.ts';

export interface ServerPlan {
  kind: keyof typeof SERVERS;
  port: number;
  datasource: DataSourceConfig;
  jwks: JSONWebKeySet;
}

interface Claims {
  sub: string;
  tenant: string;
  roles: string[];
}

interface NewItem {
  sku: string;
  name: string;
  price: string;
  stock: number;
}

const { kind, port, datasource, jwks } = JSON.parse(process.env.PLAN!) as ServerPlan;
const app = Fastify();
const listen = () => app.listen({ host: '127.0.0.1', port });

const keys = createLocalJWKSet(jwks);
const verified = new Map<string, Claims & { exp?: number }>();

/** As Leasehold does it: a token is verified once, and its expiry and role are checked every time. */
async function claimsOf({ headers }: FastifyRequest): Promise<Claims> {
  const token = headers.authorization?.slice('Bearer '.length) ?? '';
  let claims = verified.get(token);
  if (!claims) verified.set(token, (claims = (await jwtVerify<Claims>(token, keys, PARTIES)).payload));
  if (claims.exp! * 1000 < Date.now() || !claims.roles.includes('admin')) throw new Error('Refused.');
  return claims;
}

const body = {
  type: 'object',
  required: ['sku', 'name', 'price', 'stock'],
  properties: {
    sku: { type: 'string' },
    name: { type: 'string' },
    price: { type: 'string' },
    stock: { type: 'integer' },
  },
};

const SERVERS = {
  async leasehold() {
    const router = createRouter({ datasources: { main: datasource }, budget: { max: CONNECTIONS, reserve: 0 } });
    const options = { entities: [Item], storage: [crudStorage], migrations: 'from-entities' } as const;
    const tenancy = await createTenancy({ router, home: 'main', ...options });
    await tenancy.start();
    await app.register(http, { auth: { jwks, ...PARTIES } });
    await app.register(tenantScope, { tenancy });
    await app.register(crud, { tenancy, roles: ['admin'], models: [Item] });
    await listen();
  },

  async handWritten() {
    const pool = new pg.Pool({ connectionString: datasource.url, max: CONNECTIONS });
    const columns = `id, sku, name, price, stock, version, created_at as "createdAt", created_by as "createdBy",
      updated_at as "updatedAt", updated_by as "updatedBy"`;
    const statement = (name: string, text: string) => async (values: unknown[]) =>
      (await pool.query({ name, text, values })).rows as object[];
    const get = statement('get', `select ${columns} from plain_item where tenant_id = $1 and id = $2`);
    const page = statement('page', `select ${columns} from plain_item where tenant_id = $1 order by id limit 21`);
    const insert = statement(
      'insert',
      `insert into plain_item (tenant_id, id, sku, name, price, stock, created_by, updated_by)
       values ($1, $2, $3, $4, $5, $6, $7, $7) returning ${columns}`,
    );
    app.get<{ Params: { id: string } }>(
      '/items/:id',
      async (request) => (await get([(await claimsOf(request)).tenant, request.params.id]))[0],
    );
    app.get('/items', async (request) => {
      const rows = await page([(await claimsOf(request)).tenant]);
      return { items: rows.slice(0, 20), more: rows.length > 20 };
    });
    app.post<{ Body: NewItem }>('/items', { schema: { body } }, async (request) => {
      const [{ tenant, sub }, { sku, name, price, stock }] = [await claimsOf(request), request.body];
      return (await insert([tenant, newId(), sku, name, price, stock, sub]))[0];
    });
    await listen();
  },

  async mikroOrm() {
    const stamp = () => p.datetime(3).defaultRaw('now()');
    const Row = defineEntity({
      name: 'OrmItem',
      properties: {
        ...{ id: p.uuid().primary(), sku: p.text(), name: p.text(), price: p.decimal(), stock: p.integer() },
        ...{ version: p.integer().version(), createdAt: stamp(), updatedAt: stamp() },
        ...{ createdBy: p.text().nullable(), updatedBy: p.text().nullable() },
      },
    });
    const orm = await MikroORM.init({ clientUrl: datasource.url, entities: [Row], pool: { max: CONNECTIONS } });
    const emOf = ({ tenant }: Claims) => orm.em.fork({ session: { variables: { 'app.tenant': tenant } } });
    app.get<{ Params: { id: string } }>('/items/:id', async (request) =>
      emOf(await claimsOf(request)).findOneOrFail(Row, request.params.id),
    );
    app.get('/items', async (request) => ({
      items: await emOf(await claimsOf(request)).findAll(Row, { orderBy: { id: 'asc' }, limit: 20 }),
    }));
    app.post<{ Body: NewItem }>('/items', { schema: { body } }, async (request) => {
      const claims = await claimsOf(request);
      const em = emOf(claims);
      const row = em.create(Row, { ...request.body, id: newId(), createdBy: claims.sub, updatedBy: claims.sub });
      await em.flush();
      return row;
    });
    await listen();
  },

  async platformatic() {
    const { serve } = (await import(new URL('index.mjs', peerFolder('platformatic')).href)) as {
      serve: (options: object) => Promise<void>;
    };
    await serve({ port, url: datasource.url, jwk: jwks.keys[0], connections: CONNECTIONS });
  },
};

await SERVERS[kind]();
