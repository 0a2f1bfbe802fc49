import type { EngineName } from '../engine/engine.ts';
import type { DataSourceConfig } from '../config/datasource-config.ts';

/** All that a driver needs to open a connection. */
export interface Endpoint {
  engine: EngineName;
  /** For the options in its query string; the fields below take precedence. */
  url: string;
  host: string;
  port: number;
  database: string | undefined;
  user: string | undefined;
  password: string | undefined;
  tls: DataSourceConfig['tls'];
}

const SCHEMES: Record<string, [EngineName, number]> = {
  'postgres:': ['postgres', 5432],
  'postgresql:': ['postgres', 5432],
  'mysql:': ['mysql', 3306],
};

export const URL_ADVICE =
  'must look like postgres://user:password@host:5432/database or mysql://..., with special characters percent-encoded.';

/** Undefined for a URL that cannot be read. The parser's own error is dropped, because it quotes the password. */
export function parseEndpoint(config: DataSourceConfig): Endpoint | undefined {
  const url = URL.parse(config.url.trim());
  const scheme = url && SCHEMES[url.protocol];
  if (!scheme || url.hash) return undefined;
  const part = (name: string, encoded: string) => url.searchParams.get(name) ?? decodeURIComponent(encoded);
  try {
    const port = Number(part('port', url.port) || scheme[1]);
    if (!Number.isInteger(port) || port < 1 || port > 65_535) return undefined;
    return {
      engine: scheme[0],
      url: url.href,
      host: part('host', url.hostname).replace(/^\[(.*)\]$/, '$1') || 'localhost',
      port,
      database: decodeURIComponent(url.pathname.slice(1)) || undefined,
      user: config.user ?? (part('user', url.username) || undefined),
      password: config.password ?? (part('password', url.password) || undefined),
      tls: config.tls,
    };
  } catch {
    return undefined;
  }
}

/** The usual names of this machine count as one server. */
export function serverOf({ host, port }: Endpoint): string {
  const name = host.toLowerCase();
  return `${name === 'localhost' || name === '::1' ? '127.0.0.1' : name}:${port}`;
}
