import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyPluginAsync, FastifyReply } from 'fastify';
import { gatewayError } from './errors.ts';
import { notFound } from './proxy/proxy-plugin.ts';

/** The console holds an operator's token, so its pages may load nothing from elsewhere and run nothing inline. */
const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-opener-policy': 'same-origin',
};

/** No part may begin with a dot, which rules out both hidden files and ways out of the folder. */
const FILE_PATH = /^[\w-][\w.@-]*(?:\/[\w-][\w.@-]*)*$/;

/** Serves the built console. A path that is not a file is one of the console's own pages, and gets index.html. */
export const webConsole: FastifyPluginAsync<{ root: string }> = async (app, { root }) => {
  await app.register(fastifyStatic, { root, serve: false, cacheControl: false, suppressWarning: true });
  // A browser asks for these with no token, so a flow rule could not tell an operator from anyone else.
  const route = { schema: { hide: true }, config: { access: 'public', flow: false } } as const;
  const isFile = async (path: string) => (await stat(join(root, path)).catch(() => undefined))?.isFile() === true;

  async function send(path: string, reply: FastifyReply): Promise<FastifyReply> {
    const isAsset = path.startsWith('assets/');
    const exists = FILE_PATH.test(path) && (await isFile(path));
    if (!exists && isAsset) throw notFound();
    if (!exists && !(await isFile('index.html'))) {
      throw gatewayError('console-not-built', 'The console has not been built. "npm start" builds it.');
    }
    // Assets have their content's hash in their names.
    reply.headers(HEADERS).header('cache-control', isAsset ? 'public, max-age=31536000, immutable' : 'no-cache');
    return reply.sendFile(exists ? path : 'index.html');
  }

  app.get('/console', route, (request, reply) =>
    request.url.startsWith('/console/') ? send('', reply) : reply.redirect('/console/'),
  );
  app.get<{ Params: { '*': string } }>('/console/*', route, (request, reply) => send(request.params['*'], reply));
};
