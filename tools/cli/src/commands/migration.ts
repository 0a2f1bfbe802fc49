import { statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import type { CreateMigrationOptions } from 'leasehold/tenancy';
import { cliError } from '../errors.ts';

interface Options extends Pick<CreateMigrationOptions, 'blank' | 'snapshotOnly'> {
  entities: string;
  directory?: string;
}

type Declarations = Pick<CreateMigrationOptions, 'entities' | 'tenantColumn' | 'orm'>;

export function addMigrationCommands(program: Command): void {
  program
    .command('migration')
    .description('write migrations')
    .command('create <name>')
    .description('write the migration that brings the tables in line with the entities; it needs no database')
    .requiredOption(
      '-e, --entities <module>',
      'exports the array `entities`, and `tenantColumn` and `orm` if you set them',
    )
    .option('-d, --directory <folder>', 'the default is "migrations", next to the module')
    .option('--blank', 'write an empty migration, for SQL of your own')
    .option('--snapshot-only', 'only record the entities as migrated, after you changed their tables by hand')
    .action(async (name: string, { entities: module, directory, blank, snapshotOnly }: Options) => {
      const { entities, tenantColumn, orm } = await loadDeclarations(resolve(module));
      const { createMigration } = await import('leasehold/tenancy');
      directory ??= join(dirname(module), 'migrations');
      const created = await createMigration({ entities, tenantColumn, orm, directory, name, blank, snapshotOnly });
      if (!created) return console.log(snapshotOnly ? 'Took the snapshot.' : 'The entities have not changed.');
      console.log(`Wrote ${relative('.', created.file)}. Read it before you commit it.`);
      for (const warning of created.warnings) console.warn(`Warning: ${warning}`);
    });
}

async function loadDeclarations(file: string): Promise<Declarations> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw cliError('cli-module-invalid', `There is no file ${file}. Check --entities.`);
  }
  const exported = (await import(pathToFileURL(file).href)) as Declarations & { default?: Declarations };
  const declarations = [exported, exported.default].find((candidate) => Array.isArray(candidate?.entities));
  if (declarations) return declarations;
  throw cliError('cli-module-invalid', `${file} must export an array named \`entities\`, or a service that has one.`);
}
