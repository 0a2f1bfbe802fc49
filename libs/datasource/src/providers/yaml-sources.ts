import { loadConfig, type ConfigFileOptions, type Duration } from 'leasehold/core';
import { SourceSet } from '../config/router-config.ts';
import type { SourceProvider } from './source-provider.ts';

export interface YamlSourcesOptions extends Omit<ConfigFileOptions, 'keyring'> {
  /** The default is 2 s. */
  interval?: Duration;
}

/** Sources from a YAML file. It is read again rather than watched, because watches miss renames and mounted volumes. */
export function yamlSources({ interval = '2s', ...options }: YamlSourcesOptions): SourceProvider {
  return { name: options.file, interval, load: () => loadConfig(SourceSet, options) };
}
