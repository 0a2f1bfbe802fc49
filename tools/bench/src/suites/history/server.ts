import Fastify from 'fastify';
import type { JSONWebKeySet } from 'jose';
import { crud } from 'leasehold/crud';
import { createRouter, type DataSourceConfig } from 'leasehold/datasource';
import { http } from 'leasehold/http';
import { createTenancy, tenantScope } from 'leasehold/tenancy';
import { PARTIES } from '../crud/shop.ts';
import { Plain, Tracked } from './parts.ts';

/** What the suite tells a server, in the variable PLAN. */
export interface ServerPlan {
  hasHistory: boolean;
  port: number;
  datasource: DataSourceConfig;
  jwks: JSONWebKeySet;
}

const { hasHistory, port, datasource, jwks } = JSON.parse(process.env.PLAN!) as ServerPlan;
const models = hasHistory ? [Plain, Tracked] : [Plain];
const router = createRouter({ datasources: { main: datasource } });
const tenancy = await createTenancy({ router, home: 'main', entities: models });
await tenancy.start();
const app = Fastify();
await app.register(http, { auth: { jwks, ...PARTIES } });
await app.register(tenantScope, { tenancy });
await app.register(crud, { tenancy, roles: ['admin'], verbs: ['read', 'update', 'history'], models });
await app.listen({ host: '127.0.0.1', port });
