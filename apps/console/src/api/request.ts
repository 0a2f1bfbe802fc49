import { noteRefusal } from '../session/refusals.ts';
import { operatorToken } from '../session/session.ts';
import { parseAnswer } from '../ui/exact-numbers.ts';

interface Problem {
  status: number;
  code: string;
  detail: string;
  requestId?: string;
  field?: string;
  /** The line at fault in a file. */
  line?: number;
  errors?: { field: string; message: string }[];
}

/** A failed request. `status` is 0 when no answer came. */
export class ApiError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

export const problemOf = (error: unknown) => (error instanceof ApiError ? error.problem : undefined);

export interface RequestOptions {
  /** Sent as JSON, unless it is a file. */
  body?: unknown;
  headers?: Record<string, string>;
  /** A tenant's token, to use instead of the operator's. */
  token?: string;
  signal?: AbortSignal;
  /** The answer is a file, which may take any time. One that breaks off is a failure. */
  download?: boolean;
}

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** Sends one request, with no time limit. What a page shows is fetched with `read`, which has one. */
export async function request<Answer>(method: Method, url: string, options: RequestOptions = {}): Promise<Answer> {
  const { body, headers, token = operatorToken(), signal, download } = options;
  let response: Response | undefined;
  let text: string;
  try {
    response = await fetch(url, {
      method,
      mode: 'same-origin',
      cache: 'no-store',
      headers: {
        authorization: `Bearer ${token}`,
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: body === undefined || body instanceof Blob ? body : JSON.stringify(body),
      signal,
    });
    if (download && response.ok) return (await response.blob()) as Answer;
    text = await response.text();
  } catch {
    if (download && response) {
      throw new ApiError({
        status: 0,
        code: 'no-answer',
        detail: 'The download broke off, so no file was saved. Try again.',
      });
    }
    throw new ApiError({ status: 0, code: 'no-answer', detail: 'The gateway did not answer. Check that it runs.' });
  }
  if (response.ok) return (text === '' ? null : parseAnswer(text)) as Answer;

  const problem = readProblem(response, text);
  throw new ApiError({ ...problem, detail: noteRefusal(problem, { method, url, token }) });
}

/** A proxy in front of the gateway may answer in a format of its own. */
function readProblem({ status, headers }: Response, text: string): Problem {
  if (headers.get('content-type')?.includes('problem+json')) return JSON.parse(text) as Problem;
  return { status, code: `http-${status}`, detail: `The server answered with status ${status}.` };
}
