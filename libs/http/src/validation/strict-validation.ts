import type { FastifyInstance, FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { httpError } from '../errors.ts';
import { mediaTypeUnsupported } from '../problems/classify-error.ts';
import { invalidRequest } from './invalid-request.ts';
import { parseJson } from './parse-json.ts';
import { validatorCompiler } from './validator-compiler.ts';

const JSON_SUFFIX = /^application\/[\w.-]+\+json(?:;|$)/;

export function applyStrictValidation(app: FastifyInstance): void {
  app.setValidatorCompiler(validatorCompiler);
  app.removeAllContentTypeParsers();
  for (const type of ['application/json', JSON_SUFFIX]) {
    app.addContentTypeParser(type, { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
      let body: unknown;
      try {
        refuseCompressed(request);
        body = parseJson(bytes);
      } catch (error) {
        return done(error as Error);
      }
      done(null, body);
    });
  }
  // Many clients put a Content-Type on a POST that has no body.
  app.addContentTypeParser('*', (request, _payload, done) => {
    done(request.is404 || request.headers['content-length'] === '0' ? null : mediaTypeUnsupported());
  });
  app.addHook('onRequest', (request, _reply, done) =>
    done(request.url.includes('%00') ? nulInUrl(request) : undefined),
  );
}

function refuseCompressed({ headers }: FastifyRequest): void {
  if (/gzip|deflate|br|zstd|compress/i.test(headers['content-encoding'] ?? '')) {
    throw httpError('media-type-unsupported', 'Compressed bodies are not read. Send it with no Content-Encoding.');
  }
}

function nulInUrl(request: FastifyRequest): Error {
  const part = request.url.split('?', 1)[0]?.includes('%00') ? 'params' : 'query';
  const field = Object.entries(request[part] ?? {}).find(([, value]) => String(value).includes('\0'));
  const message = 'holds the NUL character (%00), which cannot be stored. Remove it.';
  return invalidRequest(part, [{ path: field ? [field[0]] : [], message }]);
}

/**
 * Gives the scope that registers it the body parsing and validation of `createServer`, in place of its own parsers
 * and of Ajv. Register it inside a plugin to leave the rest of an existing app as it is.
 */
export const strictValidation = fastifyPlugin(async (app) => applyStrictValidation(app), {
  name: 'leasehold-strict-validation',
});
