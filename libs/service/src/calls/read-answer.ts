import { describeIssues, LeaseholdError } from 'leasehold/core';
import type { ContractRoute } from 'leasehold/http';
import { checkOf, isPlainObject } from '#core-internal';
import { serviceError } from '../errors.ts';
import type { Answer } from './ask-instance.ts';

const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;
const STANDARD_MEMBERS = ['type', 'title', 'status', 'code', 'detail', 'requestId'];
const TRANSIENT = [429, 502, 503, 504];

/** The body of a success, checked where there are schemas. For any other answer it throws. */
export function readAnswer(service: string, answer: Answer, schemas?: ContractRoute['schema']['response']): unknown {
  const { status } = answer;
  const invalid = (fault: string) => serviceError('call-answer-invalid', `"${service}" answered ${status}, ${fault}`);
  if (status >= 400) throw problemOf(service, answer);
  if (status >= 300) throw invalid('and a call follows no redirect. Call the route that it leads to.');
  const body = parse(answer);
  if (body instanceof Error) throw invalid('but its JSON is broken.');
  if (!schemas) return body;
  const schema = schemas[status] ?? schemas['2xx'];
  if (!schema) throw invalid('which the contract does not have.');
  if (status === 204 || checkOf(schema).accepts(body)) return body;
  throw invalid(`but not as the contract says: ${describeIssues(checkOf(schema).issues(body).slice(0, 5))}`);
}

/** The code that the answer has, if it is a problem. */
export function codeOf(answer: Answer): unknown {
  return membersOf(answer).code;
}

function problemOf(service: string, answer: Answer): LeaseholdError {
  const { status } = answer;
  const members = membersOf(answer);
  const { code, detail } = members;
  const further = Object.entries(members).filter(([name]) => !STANDARD_MEMBERS.includes(name));
  const options = { status, transient: TRANSIENT.includes(status) };
  if (typeof code !== 'string') {
    const { code: refused, message } = serviceError(
      'call-refused',
      `"${service}" answered ${status}, with no problem.`,
    );
    return new LeaseholdError(refused, message, { ...options, details: { service } });
  }
  const message = typeof detail === 'string' ? detail : `"${service}" answered ${status}.`;
  return new LeaseholdError(code, message, { ...options, details: { service, ...Object.fromEntries(further) } });
}

function membersOf(answer: Answer): Record<string, unknown> {
  const body = parse(answer);
  return isPlainObject(body) ? body : {};
}

function parse({ type, text }: Answer): unknown {
  if (text === '') return undefined;
  if (!JSON_TYPE.test(type)) return text;
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    return error;
  }
}
