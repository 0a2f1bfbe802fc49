import type { Duration } from 'leasehold/core';
import type { DataSourceSet } from '../config/router-config.ts';
import type { Router } from '../router.ts';

export interface ProvidedDataSources {
  value: DataSourceSet;
  /** Says where the value at a path was written, for error messages. */
  locate?: (path: readonly string[]) => string;
}

/** Where some of a router's datasources come from. It is asked again and again, and the router follows its answers. */
export interface DataSourceProvider {
  /** What logs and errors call it. */
  name: string;
  /** The pause between loads. The default is 5 s. */
  interval?: Duration;
  load(router: Router): Promise<ProvidedDataSources>;
}

export interface ProviderHandle {
  /** Loads now. It rejects if the change is refused, in which case the old configuration stays. */
  reload(): Promise<void>;
  /** Stops following. The datasources stay. */
  stop(): Promise<void>;
}
