import { existsSync, readdirSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { stackError } from '../errors.ts';

export interface App {
  name: string;
  /** The arguments with which Node.js runs it. */
  args: string[];
  /** The folders whose changes call for a restart. */
  sources: string[];
}

const PLATFORM = ['gateway', 'control'];

// The checkout, or the `dist` of an installed package.
const ROOT = resolve(import.meta.dirname, '../../../..');
const FROM_SOURCE = extname(import.meta.filename) === '.ts';

const foldersIn = (parent: string) => (existsSync(parent) ? readdirSync(parent).sort() : []);

function appsIn(folder: string): App[] {
  const libs = FROM_SOURCE ? foldersIn(join(ROOT, 'libs')).filter((name) => name !== 'testing') : [];
  const libSources = libs.map((name) => join(ROOT, 'libs', name, 'src')).filter(existsSync);

  return foldersIn(folder).flatMap((name) => {
    const source = join(folder, name, 'src');
    const find = (stem: string) => [`${stem}.ts`, `${stem}.js`].map((file) => join(source, file)).find(existsSync);
    const main = find('main');
    if (!main || !(PLATFORM.includes(name) || find('service'))) return [];
    if (!/^[a-z][a-z0-9-]{0,29}$/.test(name)) {
      throw stackError(
        'stack-option-invalid',
        `Rename ${join(folder, name)}: a service's name is a letter and up to 29 of a-z, 0-9 and "-".`,
      );
    }
    return [{ name, args: [...(FROM_SOURCE ? ['--conditions=source'] : []), main], sources: [source, ...libSources] }];
  });
}

/**
 * A service is a folder with `src/main.ts` and `src/service.ts`. Leasehold's own gateway and control join those that are
 * found. Where none is found, its example runs as well.
 */
export function discoverApps(appsDir = 'apps'): App[] {
  const own = appsIn(resolve(appsDir));
  const bundled = appsIn(join(ROOT, 'apps'));
  if (own.length === 0) return bundled;
  return [...bundled.filter(({ name }) => PLATFORM.includes(name) && !own.some((app) => app.name === name)), ...own];
}
