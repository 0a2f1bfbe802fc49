import { renameSync, writeFileSync } from 'node:fs';

/** Replaces a JSON file in one step, so that no reader sees half of it. Only its owner can read it. */
export function writePrivate(file: string, content: unknown, { durable = false } = {}): void {
  writeFileSync(`${file}.new`, `${JSON.stringify(content, null, 2)}\n`, { mode: 0o600, flush: durable });
  renameSync(`${file}.new`, file);
}
