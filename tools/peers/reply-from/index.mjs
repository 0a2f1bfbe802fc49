import replyFrom from '@fastify/reply-from';
import Fastify from 'fastify';

// A proxy with the plugin's defaults. It strips a prefix, and has no tokens, limits, metrics or health probes.
const [port, base] = process.argv.slice(2);
const app = Fastify();
await app.register(replyFrom, { base });
app.all('/shop/*', (request, reply) => {
  reply.from(request.url.slice('/shop'.length));
});
await app.listen({ host: '127.0.0.1', port: Number(port) });
