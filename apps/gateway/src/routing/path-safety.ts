import { unescape } from 'node:querystring';

const MAX_DECODINGS = 4;

/**
 * The segments that the most lenient server could see in a path: decoded repeatedly, in lower case, split at
 * backslashes too, and without `;parameters`. Checks on these hold whatever is behind the gateway.
 */
function lenientSegments(path: string): string[] {
  let text = path;
  for (let round = 0; round < MAX_DECODINGS && text.includes('%'); round++) text = unescape(text);
  return text
    .toLowerCase()
    .split(/[/\\]/)
    .map((segment) => segment.split(/[;?#\0]/, 1)[0]!.trim())
    .filter(Boolean);
}

/** Dot segments could lead out of the part of a service that a route exposes, and browsers never send them. */
export function isPlainPath(path: string): boolean {
  if (!path.startsWith('/') || path.includes('#')) return false;
  return !/[.%]/.test(path) || !lenientSegments(path).some((segment) => segment === '.' || segment === '..');
}

export function isMetricsPath(path: string): boolean {
  return /metrics|%/i.test(path) && lenientSegments(path)[0] === 'metrics';
}
