import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { GeneratorCallback, Tree } from '@nx/devkit';
import type { App } from './app.ts';

/** It runs after the files are on disk, because the migration is made from the entities as they load. */
export function createMigration({ root }: Tree, app: App, name: string): GeneratorCallback {
  const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  return () => {
    const leasehold = dirname(createRequire(import.meta.url).resolve('leasehold/package.json'));
    const command = join(leasehold, 'tools/bootstrap/src/leasehold.mjs');
    node(command, 'migration', 'create', name, '--entities', `${app.root}/src/entities.ts`);
    const prettier = join(root, 'node_modules/prettier/bin/prettier.cjs');
    if (existsSync(prettier)) node(prettier, '--log-level=warn', '--write', `${app.root}/src/migrations`);
  };
}
