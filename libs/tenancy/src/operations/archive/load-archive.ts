import type { Plan } from '../../schema/migrations/plan.ts';
import { buildPlacement, type BuildDeps } from '../lifecycle/build-placement.ts';
import { inScratchDatabase } from '../lifecycle/scratch-database.ts';
import { inPlacement } from '../transfer/in-placement.ts';
import { readLayout, type Table } from '../transfer/layout.ts';
import { readRows } from '../transfer/read-rows.ts';
import { readSequences } from '../transfer/sequences.ts';
import { readArchive, type ArchiveHeader, type ArchiveSource } from './archive-file.ts';
import { describeTables } from './export-tenant.ts';
import { loadContents, mismatch, type Destination, type Loading } from './load-contents.ts';
import { withOtherTenant } from './rename-tenant.ts';

/** The table is as old as the archive, so this names only the columns that it has always had. */
const ADD_RESIDENT = 'insert into leasehold.residents (tenant, schema_name) values ($1, $2) on conflict do nothing';

/** An archive whose header has been read. */
interface Archive extends ArchiveSource {
  readonly header: ArchiveHeader;
}

/** Refuses an archive that has migrations which this code lacks. */
export function requireKnownMigrations(plan: Plan, { migrations }: ArchiveHeader): void {
  const unknown = migrations.find((name) => !plan.steps.some((step) => step.name === name));
  if (unknown === undefined) return;
  throw mismatch(
    `it has the migration "${unknown}", which this code lacks. It is of another service, or a later version.`,
  );
}

/**
 * Loads the archive's rows as the tenant's. An archive from before later migrations is loaded into a scratch database
 * of its own age first, and migrated there.
 */
export async function loadArchive(deps: BuildDeps, archive: Archive, tenant: Destination, how: Loading): Promise<void> {
  const { header } = archive;
  const steps = deps.plan.steps.filter(
    ({ name, scope, draft }) => draft || scope === 'reference' || scope === 'home' || header.migrations.includes(name),
  );
  if (steps.length === deps.plan.steps.length) return loadAsItIs(deps, archive, tenant, how);

  await inScratchDatabase(deps.databases, `_import_${tenant.id}`, async (scratch) => {
    await buildPlacement({ ...deps, plan: { ...deps.plan, steps } }, scratch);
    await loadAsItIs(deps, archive, { ...scratch, id: tenant.id });
    // Only a resident's rows have their changes recorded, and the migrations' belong in the history.
    await deps.databases.at(scratch).owner.query(ADD_RESIDENT, [tenant.id, scratch.schema]);
    await buildPlacement(deps, scratch);
    await inPlacement(deps.databases, scratch, async (tx) => {
      const { tables } = await readLayout(tx, deps.plan, scratch.schema, true);
      const contents = { tables: await describeTables(tx, tables, tenant.id), sequences: await readSequences(tx) };
      await loadContents(deps, tenant, { ...contents, rowsOf: (table) => readRows(tx, table, tenant.id) }, how);
    });
  });
}

async function loadAsItIs(deps: BuildDeps, { header, ...source }: Archive, into: Destination, how?: Loading) {
  const { header: found, batches, close } = await readArchive(source);
  try {
    if (JSON.stringify(found) !== JSON.stringify(header)) throw mismatch('it was changed while it was read.');
    let next = await batches.next();
    async function* rowsOf(table: Table) {
      const at = table.columns.findIndex(({ name }) => name === table.tenant.name);
      // Reading ahead checks the end of the file before the last rows are committed.
      for (; !next.done && next.value.table === table.name; next = await batches.next()) {
        const { rows } = next.value;
        yield into.id === header.tenant ? rows : rows.map((row) => withOtherTenant(row, at, into.id));
      }
    }
    await loadContents(deps, into, { tables: header.tables, sequences: header.sequences, rowsOf }, how);
  } finally {
    await close();
  }
}
