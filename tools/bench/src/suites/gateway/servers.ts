import Fastify from 'fastify';
import { createServer, flowProtection, http } from 'leasehold/http';

// One process with the same route twice: on bare Fastify, and behind the whole filter chain.
const [barePort, guardedPort, jwks = ''] = process.argv.slice(2);
const item = async () => ({ id: 1, sku: 'DRILL-1', name: 'Cordless drill', dailyRate: '12.50', stock: 3 });

const guarded = createServer();
await guarded.register(http, { auth: { jwks, issuer: 'leasehold', audience: 'leasehold' } });
const rules = { rateLimits: { default: { rate: 1e9 } } };
await guarded.register(flowProtection, { rules: () => rules });
guarded.get('/item', { config: { access: { roles: ['admin'] } } }, item);

const bare = Fastify().get('/item', item);
await bare.listen({ host: '127.0.0.1', port: Number(barePort) });
await guarded.listen({ host: '127.0.0.1', port: Number(guardedPort) });
