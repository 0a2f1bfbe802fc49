import { messageOf } from 'leasehold/core';
import { createQuerySerializer } from 'openapi-fetch';
import { serviceError } from '../errors.ts';

type Values = Readonly<Record<string, unknown>>;

/** A call as either kind of client describes it. */
export interface CallInput {
  method: string;
  /** With `:name` or `{name}` for each parameter. */
  route: string;
  params?: Values;
  query?: Values;
  body?: unknown;
  headers?: Values;
}

/** A request that is ready to be sent, apart from who makes it. */
export interface BuiltRequest {
  method: string;
  path: string;
  headers: Record<string, string | undefined>;
  body: string | undefined;
}

const PARAMETER = /\{(\w+)\}|(?<=\/):(\w+)/g;
const OWN_HEADER = /^(?:authorization|host|content-length|x-tenant-id|x-access-reason|x-request-id|x-leasehold-.*)$/;
const writeQuery = createQuerySerializer();

/** Values stay values: none can change the route, or add a parameter or a header. */
export function buildRequest({ method, route, params = {}, query = {}, body, headers = {} }: CallInput): BuiltRequest {
  try {
    const path = route.replace(PARAMETER, (_all, braced?: string, plain?: string) => segment(params, braced ?? plain!));
    const search = writeQuery(query);
    const text = body === undefined ? undefined : JSON.stringify(body);
    const type = text === undefined ? undefined : 'application/json';
    const all = { accept: 'application/json', 'content-type': type, ...furtherHeaders(headers) };
    return { method, path: search ? `${path}?${search}` : path, headers: all, body: text };
  } catch (error) {
    throw serviceError('call-invalid', `${method} ${route} cannot be sent: ${messageOf(error)}`);
  }
}

function segment(params: Values, name: string): string {
  const value = params[name];
  const text = ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : '';
  // An empty one would ask for the list in place of a row, and a proxy would resolve the dots.
  if (/^\.{0,2}$/.test(text)) throw new Error(`the parameter "${name}" must not be missing, empty, "." or "..".`);
  return encodeURIComponent(text);
}

function furtherHeaders(given: Values): Record<string, string> {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([name, value]) => {
      if (OWN_HEADER.test(name.toLowerCase())) throw new Error(`the client sets the header ${name} itself.`);
      return [name.toLowerCase(), String(value)];
    }),
  );
}
