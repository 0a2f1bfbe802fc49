import type { View } from '../exposure/view.ts';
import { LIMITS } from '../limits.ts';
import { parseQueryString } from '../query/query-text.ts';
import { idOf, idPath, type Endpoint } from '../routes/endpoint.ts';
import { eraseHistory } from './erase-history.ts';
import { readHistory } from './read-history.ts';

const PARAMETERS = {
  limit: { type: 'integer', minimum: 1, maximum: LIMITS.pageRows, default: LIMITS.defaultHistoryEntries },
  cursor: { type: 'string', description: 'The nextCursor of the page before.' },
};

/** The routes of a row's history. */
export function historyEndpoints(view: View): Endpoint[] {
  const url = `/${view.path}/${idPath(view)}/history`;
  return [
    {
      operation: 'history',
      verb: 'history',
      method: 'GET',
      url,
      summary: "Read a row's changes, oldest first",
      status: 200,
      describe: (schemas) => ({ query: PARAMETERS, answer: schemas.history }),
      handle: (access, request) => readHistory(access, idOf(view, request), parseQueryString(request.url)),
    },
    {
      operation: 'eraseHistory',
      verb: 'eraseHistory',
      method: 'DELETE',
      url,
      summary: "Erase a row's history",
      status: 204,
      describe: () => ({}),
      handle: async (access, request) => void (await eraseHistory(access, idOf(view, request))),
    },
  ];
}
