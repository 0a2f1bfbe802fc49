import type { Duration } from 'leasehold/core';
import type { SourceSet } from '../config/router-config.ts';
import type { Router } from '../router.ts';

export interface ProvidedSources {
  value: SourceSet;
  /** Says where the value at a path was written, for error messages. */
  locate?: (path: readonly string[]) => string;
}

/** Where some of a router's sources come from. It is asked again and again, and the router follows its answers. */
export interface SourceProvider {
  /** What logs and errors call it. */
  name: string;
  /** The pause between loads. The default is 5 s. */
  interval?: Duration;
  load(router: Router): Promise<ProvidedSources>;
}

export interface ProviderHandle {
  /** Loads now. It rejects if the change is refused, in which case the old configuration stays. */
  reload(): Promise<void>;
  /** Stops following. The sources stay. */
  stop(): Promise<void>;
}
