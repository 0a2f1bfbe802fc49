import { MIMEType } from 'node:util';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { httpError, mediaTypeUnsupported, streamPieces } from '#http-internal';
import { exportRows, type List } from '../csv/export/export-rows.ts';
import { decodeFile } from '../csv/import/decode-file.ts';
import { importRows } from '../csv/import/import-rows.ts';
import { parseQueryString } from '../query/query-text.ts';
import { runOperation } from '../repository/run-operation.ts';
import { queryOf, type CsvForm } from './endpoint.ts';

const CSV = 'text/csv; charset=utf-8';
const OFFERED = ['application/json; charset=utf-8', `${CSV}; header=present`];

/** Some clients keep what came before a connection was cut. The quote is never closed, so parsers refuse the file. */
const INCOMPLETE = '"THE EXPORT FAILED HERE, AND THIS FILE IS INCOMPLETE\r\n';

/** For the `config` of a route that reads CSV. */
export const TAKES_CSV = { takesCsv: true };

/** A list as CSV. */
export function csvExport(list?: List, readQuery = queryOf): CsvForm {
  return {
    applies({ headers: { accept = '' } }, reply) {
      const vary = reply.getHeader('vary');
      reply.header('vary', vary === undefined ? 'Accept' : `${String(vary)}, Accept`);
      return /csv/i.test(accept) && new Negotiator({ headers: { accept } }).mediaType(OFFERED) === OFFERED[1];
    },
    async handle(access, request, reply) {
      // Fastify reads the whole answer to a HEAD, and drops it.
      const query = { ...readQuery(request), ...(request.method === 'HEAD' && { limit: 1 }) };
      const file = await streamPieces(reply, exportRows(access, query, list), INCOMPLETE);
      const name = access.view.path.replace(/[^\w-]+/g, '-');
      reply.type(CSV).header('content-disposition', `attachment; filename="${name}.csv"`);
      return file;
    },
  };
}

/** A batch as CSV. */
export const csvImport: CsvForm = {
  applies: ({ headers }) => /^\s*text\/csv\s*(?:;|$)/i.test(headers['content-type'] ?? ''),
  async handle(access, { body = '', url }, reply) {
    const work = () => importRows(access, body as string, parseQueryString(url));
    const result = await runOperation(access.view.model, work, { isRoute: true });
    if (result.dryRun) reply.code(200);
    return result;
  },
};

/** A browser on Windows sends a CSV file as `application/vnd.ms-excel`, and `curl` sends it as a form. */
export function neitherJsonNorCsv(): Error {
  return httpError(
    'media-type-unsupported',
    'This route does not read that kind of body. Send the header "Content-Type: text/csv" with the file as the whole body, or "Content-Type: application/json" with JSON.',
  );
}

/** Gives the routes that say `TAKES_CSV` the file's text as their body. */
export function parseCsvBodies(app: FastifyInstance): void {
  app.addContentTypeParser('text/csv', { parseAs: 'buffer' }, async (request: FastifyRequest, bytes: Buffer) => {
    if (bytes.length === 0) return undefined;
    if (!('takesCsv' in request.routeOptions.config)) throw mediaTypeUnsupported();
    return decodeFile(bytes, new MIMEType(request.headers['content-type']!).params.get('charset') ?? undefined);
  });
}
