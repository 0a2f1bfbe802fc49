import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { runQuietly } from './children.mjs';
import { installOnce } from './install-once.mjs';
import { isCheckout, packageRoot } from './places.mjs';

const app = join(packageRoot, 'apps/console');

function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path) : [];
  const sources = inside.filter((name) => !['dist', 'node_modules', 'test'].includes(name));
  return Math.max(stats?.mtimeMs ?? 0, ...sources.map((name) => lastChange(join(path, name))));
}

/** A checkout from which the console has been removed has nothing to build. */
export async function buildConsole() {
  if (!existsSync(join(app, 'index.html'))) return;
  const env = { ...process.env, NODE_ENV: 'production' };
  await runQuietly('node', [join(packageRoot, 'node_modules/vite/bin/vite.js'), 'build'], { cwd: app, env });
}

export async function ensureConsole() {
  if (!isCheckout) return;
  const isFresh = () => lastChange(join(app, 'dist/index.html')) >= lastChange(app);
  await installOnce('Building the web console', isFresh, buildConsole);
}
