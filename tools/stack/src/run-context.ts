import type { DataFolder } from './data-folder/open-data-folder.ts';
import type { Keys } from './data-folder/load-keys.ts';

/** What the parts of one running stack share. */
export interface RunContext {
  readonly folder: DataFolder;
  readonly keys: Keys;
  /** Aborted when the stack begins to stop. */
  readonly signal: AbortSignal;
  report(line: string): void;
  /** Called when a process is ready again under a new pid. */
  changed(): void;
}
