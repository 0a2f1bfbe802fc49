import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { runQuietly } from './children.mjs';
import { installOnce } from './install-once.mjs';
import { readJson } from './places.mjs';
import { say } from './report.mjs';

/** npm writes its record of node_modules last, so an install that was cut short has none. */
export function matchesLockFile(root) {
  const record = join(root, 'node_modules/.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = readJson(record).packages;
  return Object.entries(readJson(join(root, 'package-lock.json')).packages).every(
    ([path, { version, optional }]) => !path || (installed[path] ? installed[path].version === version : optional),
  );
}

export async function ensureNodeModules(root) {
  if (lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) {
    // "npm ci" would empty a folder that belongs to another checkout.
    if (!matchesLockFile(root)) say('node_modules is a link and differs from package-lock.json. It is left as it is.');
    return;
  }
  await installOnce(
    'Installing npm packages',
    () => matchesLockFile(root),
    () =>
      runQuietly('npm', ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--loglevel=error'], { cwd: root }),
  );
}
