import { readFile, rename, writeFile } from 'node:fs/promises';
import type { ControlState } from './control-protocol.ts';

/** Where a service keeps the last state that control sent, so that it can restart while control is down. */
export interface StateCopy {
  /** Undefined where nothing was saved yet. */
  load(): Promise<unknown>;
  save(state: ControlState): Promise<void>;
}

export function fileStateCopy(path: string): StateCopy {
  return {
    async load() {
      try {
        return JSON.parse(await readFile(path, 'utf8')) as unknown;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
        throw error;
      }
    },
    async save(state) {
      const draft = `${path}.${process.pid}`;
      await writeFile(draft, JSON.stringify(state), { mode: 0o600, flush: true });
      await rename(draft, path);
    },
  };
}
