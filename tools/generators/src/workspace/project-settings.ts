import type { Tree } from '@nx/devkit';
import { writeTemplate } from './write-template.ts';

const IGNORED = 'node_modules\n.nx\n';

/** Gives a project that has none the settings that generated code needs to be checked and tested. */
export function addMissingSettings(tree: Tree): void {
  const has = (name: RegExp) => tree.children('.').some((file) => name.test(file));
  if (!has(/^tsconfig(\.base)?\.json$/)) writeTemplate(tree, 'compiler', '.', {});
  if (!has(/^vite(st)?\./)) writeTemplate(tree, 'test-runner', '.', {});
  if (!tree.exists('.gitignore')) tree.write('.gitignore', IGNORED);
}
