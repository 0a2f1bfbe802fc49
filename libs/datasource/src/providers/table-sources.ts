import type { Duration } from 'leasehold/core';
import { refuseIssues } from '../config/refuse-issues.ts';
import type { SourceConfig } from '../config/source-config.ts';
import { datasourceError } from '../errors.ts';
import type { SourceProvider } from './source-provider.ts';

export interface TableSourcesOptions {
  /** The source that holds the table. */
  source: string;
  /** It has the columns `name` and `url`, and may have `options`: the rest of the configuration, as JSON. */
  table: string;
  interval?: Duration;
}

interface Row {
  name: string;
  url: string;
  options?: unknown;
}

export function tableSources({ source, table, interval }: TableSourcesOptions): SourceProvider {
  if (!/^\w+(\.\w+)?$/.test(table)) {
    throw datasourceError('source-invalid', 'Write the table as name or schema.name, in letters, digits and "_".');
  }
  const target = { source };
  const locate = ([, name]: readonly string[]) => `table ${table}${name === undefined ? '' : `, row "${name}"`}`;
  const refuse = (name: string, message: string) => refuseIssues([{ path: ['sources', name], message }], locate);

  return {
    name: `table ${table}`,
    interval,
    async load(router) {
      const sources = new Map<string, SourceConfig>();
      for (const { name, url, options } of (await router.at(target).query<Row>(`select * from ${table}`)).rows) {
        if (typeof name !== 'string') refuse(String(name), 'needs text in the column "name".');
        if (sources.has(name)) refuse(name, 'appears twice.');
        const rest = parseOptions(options);
        if (!rest) refuse(name, 'needs a JSON object in the column "options".');
        sources.set(name, { ...rest, url });
      }
      return { value: { sources: Object.fromEntries(sources) }, locate };
    },
  };
}

function parseOptions(options: unknown): object | undefined {
  try {
    const parsed: unknown = (typeof options === 'string' ? JSON.parse(options.trim() || '{}') : options) ?? {};
    return typeof parsed === 'object' && !Array.isArray(parsed) ? (parsed as object) : undefined;
  } catch {
    return undefined;
  }
}
