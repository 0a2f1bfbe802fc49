import { hash } from 'node:crypto';
import { unescape } from 'node:querystring';
import type { Call } from './call.ts';
import type { Selection } from './flow-rules.ts';

/** The key under which a rule counts a call, or undefined where the rule does not apply. */
export type Selector = (call: Call) => string | undefined;

type Params = Readonly<Record<string, unknown>>;

const MAX_KEY_LENGTH = 200;
const NO_PARAMS: Params = {};

export function compileSelector(name: string, { path, methods, per }: Selection, defaultPer: string[]): Selector {
  const pattern = path?.split('/').filter(Boolean);
  const verbs = methods && new Set(methods.map((method) => method.toUpperCase()));
  // HEAD runs the handler of GET.
  if (verbs?.has('GET')) verbs.add('HEAD');
  const readers = (per ?? defaultPer).map(reader);

  return (call) => {
    if (verbs && !verbs.has(call.request.method)) return undefined;
    const params = pattern ? matchPath(pattern, call.request.url) : NO_PARAMS;
    if (!params) return undefined;
    let key = `${name.length}:${name}`;
    for (const read of readers) {
      const value = read(call, params);
      // With its length, no value can pass for a part of another tenant's key.
      key += `:${value.length}:${value}`;
    }
    return key.length > MAX_KEY_LENGTH ? hash('sha256', key, 'base64url') : key;
  };
}

/** Ignores letter case, percent-encoding and extra slashes, so that another spelling does not get round a rule. */
function matchPath(pattern: readonly string[], url: string): Params | undefined {
  const [path = ''] = url.replace(/^https?:\/\/[^/]*/i, '').split(/[?#]/, 1);
  const segments = path.split('/').filter(Boolean);
  const params: Record<string, string> = {};
  for (const [index, expected] of pattern.entries()) {
    if (expected === '*') return params;
    if (index === segments.length) return undefined;
    const segment = unescape(segments[index]!).toLowerCase();
    if (expected.startsWith(':')) params[expected.slice(1)] = segment;
    else if (expected.toLowerCase() !== segment) return undefined;
  }
  return segments.length === pattern.length ? params : undefined;
}

function reader(part: string): (call: Call, params: Params) => string {
  const [kind] = part.split(':', 1);
  const name = part.slice(part.indexOf(':') + 1);
  switch (kind) {
    case 'subject':
      return ({ caller, request }) => `${caller} ${request.principal?.subject ?? ''}`;
    case 'address':
      return ({ request }) => request.ip ?? '';
    case 'route':
      return ({ request }) => {
        const { config, url = '' } = request.routeOptions;
        return config.routeName?.(request) ?? `${request.method} ${url}`;
      };
    case 'param':
      return ({ request }, params) => firstText(params[name] ?? (request.params as Params)[name]).toLowerCase();
    case 'query':
      return ({ request }) => firstText((request.query as Params)[name]);
    case 'header':
      return ({ request }) => firstText(request.headers[name.toLowerCase()]);
    default:
      return ({ caller }) => caller;
  }
}

function firstText(value: unknown): string {
  const first: unknown = Array.isArray(value) ? value[0] : value;
  return typeof first === 'string' ? first : '';
}
