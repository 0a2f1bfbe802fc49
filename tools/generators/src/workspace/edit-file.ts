import type { Tree } from '@nx/devkit';

/** Changes a text file, if there is one, and tells whether it did. `change` sees LF, and the file keeps its own line ends. */
export function editFile(tree: Tree, file: string, change: (text: string) => string): boolean {
  const original = tree.read(file, 'utf8');
  if (original === null) return false;
  const text = original.replaceAll('\r\n', '\n');
  const changed = change(text);
  if (changed === text) return false;
  tree.write(file, text === original ? changed : changed.replaceAll('\n', '\r\n'));
  return true;
}
