// One contender's server, in a process of its own.
import { defineEntity, MikroORM, p } from '@mikro-orm/postgresql';
import Fastify, { type FastifyRequest } from 'fastify';
import { createLocalJWKSet, jwtVerify, type JSONWebKeySet } from 'jose';
import { newId } from 'leasehold/core';
import { crud, crudStorage } from 'leasehold/crud';
import { createRouter, prepared, type DataSourceConfig } from 'leasehold/datasource';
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

const plainColumns = (instant = (column: string) => column) =>
  `id, sku, name, price, stock, version, ${instant('created_at')} as "createdAt", created_by as "createdBy",
   ${instant('updated_at')} as "updatedAt", updated_by as "updatedBy"`;

/** The routes that a team would write. `statement` prepares SQL, and gives what runs it. */
function servePlain(
  table: string,
  columns: string,
  statement: (name: string, text: string) => (values: unknown[]) => Promise<{ rows: object[] }>,
  row?: object,
): void {
  const get = statement('get', `select ${columns} from ${table} where tenant_id = $1 and id = $2`);
  const page = statement('page', `select ${columns} from ${table} where tenant_id = $1 order by id limit 21`);
  const insert = statement(
    'insert',
    `insert into ${table} (tenant_id, id, sku, name, price, stock, created_by, updated_by)
     values ($1, $2, $3, $4, $5, $6, $7, $7) returning ${columns}`,
  );
  const list = { type: 'object', properties: { items: { type: 'array', items: row }, more: { type: 'boolean' } } };
  const answering = (schema?: object) => (row ? { response: { 200: schema } } : {});
  app.get<{ Params: { id: string } }>(
    '/items/:id',
    { schema: answering(row) },
    async (request) => (await get([(await claimsOf(request)).tenant, request.params.id])).rows[0],
  );
  app.get('/items', { schema: answering(list) }, async (request) => {
    const { rows } = await page([(await claimsOf(request)).tenant]);
    return { items: rows.slice(0, 20), more: rows.length > 20 };
  });
  app.post<{ Body: NewItem }>('/items', { schema: { body, ...answering(row) } }, async (request) => {
    const [{ tenant, sub }, { sku, name, price, stock }] = [await claimsOf(request), request.body];
    return (await insert([tenant, newId(), sku, name, price, stock, sub])).rows[0];
  });
}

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
    servePlain('plain_item', plainColumns(), (name, text) => (values) => pool.query({ name, text, values }));
    await listen();
  },

  /** No isolation, but Leasehold's router for its shared round trips, and compiled serialisation with no dates to parse. */
  async tuned() {
    const { db } = createRouter({ datasources: { main: datasource }, budget: { max: CONNECTIONS, reserve: 0 } });
    const [text, integer] = [{ type: 'string' }, { type: 'integer' }];
    const optional = { type: 'string', nullable: true };
    const properties = {
      ...{ id: text, sku: text, name: text, price: text, stock: integer, version: integer },
      ...{ createdAt: text, createdBy: optional, updatedAt: text, updatedBy: optional },
    };
    const statement = (_name: string, sql: string) => {
      const quick = prepared(sql, { quick: true });
      return (values: unknown[]) => db.query(quick, values);
    };
    const columns = plainColumns((column) => `to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`);
    servePlain('tuned_item', columns, statement, { type: 'object', properties });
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
