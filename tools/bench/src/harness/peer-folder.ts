import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (file: URL) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** A peer's folder in `tools/peers`. Its packages are installed on first use, so the ordinary install stays light. */
export function peerFolder(name: string): URL {
  const folder = new URL(`../../../peers/${name}/`, import.meta.url);
  const installedAt = changedAt(new URL('node_modules/.package-lock.json', folder));
  if (installedAt <= changedAt(new URL('package-lock.json', folder))) {
    console.error(`Installing the peer ${name}`);
    const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    execFileSync('npm', ['ci', ...flags], { cwd: folder, stdio: ['ignore', 2, 2] });
  }
  return folder;
}
