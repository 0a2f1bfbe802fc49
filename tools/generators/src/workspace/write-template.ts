import { join } from 'node:path';
import { generateFiles, OverwriteStrategy, type Tree } from '@nx/devkit';

/** Writes the files of a folder in `templates`. Someone's own file is never replaced: it is an error, or with `once` kept. */
export function writeTemplate(
  tree: Tree,
  template: string,
  target: string,
  values: object,
  { once = false } = {},
): void {
  const overwriteStrategy = once ? OverwriteStrategy.KeepExisting : OverwriteStrategy.ThrowIfExisting;
  generateFiles(tree, join(import.meta.dirname, '../templates', template), target, values, { overwriteStrategy });
}
