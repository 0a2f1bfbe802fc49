import { PROBLEM_TYPE } from '../problems/problem.ts';

interface Operation {
  operationId?: string;
  summary?: string;
  responses?: Record<string, unknown>;
}

export type Paths = Record<string, Record<string, Operation>>;

const failure = {
  description: 'The request failed; `code` says why.',
  content: { [PROBLEM_TYPE]: { schema: { $ref: '#/components/schemas/Problem' } } },
};

/** Gives every operation what client generators need: a unique id, a summary, and its failures. */
export function completeOperations(paths: Paths): Paths {
  const taken = new Set<string>();
  const complete = (path: string, method: string, operation: Operation): Operation => {
    const wanted = operation.operationId ?? camelCase(`${method} ${path.replaceAll('{', 'by ')}`);
    let operationId = wanted;
    for (let count = 2; taken.has(operationId); count++) operationId = `${wanted}${count}`;
    taken.add(operationId);
    return {
      ...operation,
      operationId,
      summary: operation.summary ?? `${method.toUpperCase()} ${path}`,
      responses: { '4XX': failure, '5XX': failure, ...operation.responses },
    };
  };
  return Object.fromEntries(
    Object.entries(paths).map(([path, operations]) => [
      path.replace(/(?<=.)\/$/, ''),
      Object.fromEntries(
        Object.entries(operations).map(([method, operation]) => [method, complete(path, method, operation)]),
      ),
    ]),
  );
}

function camelCase(words: string): string {
  return words.replace(/[^a-z\d]+(.?)/gi, (_match, letter: string) => letter.toUpperCase());
}
