import type { Transaction } from 'leasehold/datasource';
import { tenancyError } from '../errors.ts';
import type { Kernel } from '../kernel.ts';
import { locate } from '../placement/locate.ts';
import { isResident } from '../placement/residents.ts';
import { inPlacement } from '../transfer/in-placement.ts';
import { readLayout } from '../transfer/layout.ts';
import { countRows, readRows } from '../transfer/read-rows.ts';
import { readSequences } from '../transfer/sequences.ts';
import { FORMAT, VERSION, writeArchive, type ArchiveBatch, type ArchiveHeader } from './archive-file.ts';
import type { ArchiveSummary, ExportOptions } from './archives.ts';

export async function exportTenant(kernel: Kernel, id: string, file: string, { onProgress }: ExportOptions = {}) {
  await kernel.catalog.refresh();
  const tenant = await locate(kernel, id);

  async function write(tx: Transaction): Promise<ArchiveSummary> {
    if (!(await isResident(tx, id, tenant.schema))) {
      throw tenancyError('tenant-unavailable', `The tenant "${id}" is just being moved. Export it again.`);
    }
    const { tables, migrations } = await readLayout(tx, kernel.plan, tenant.schema, true);
    const counts = await countRows(tx, tables, id);
    const header: ArchiveHeader = {
      format: FORMAT,
      version: VERSION,
      tenant: id,
      isolation: tenant.isolation,
      exportedAt: new Date().toISOString(),
      migrations: [...migrations],
      tables: tables.map(({ name, columns }, at) => ({ name, columns: columns.map(describe), rows: counts[at]! })),
      sequences: await readSequences(tx),
    };
    const summary = summarize(header);
    async function* batches(): AsyncGenerator<ArchiveBatch> {
      let done = 0;
      for (const table of tables) {
        for await (const rows of readRows(tx, table, id)) {
          yield { table: table.name, rows };
          onProgress?.({ done: (done += rows.length), total: summary.rows });
        }
      }
    }
    await writeArchive(file, header, batches());
    kernel.logger.warn({ tenant: id, file, rows: summary.rows }, 'A tenant was exported');
    return summary;
  }

  return inPlacement(kernel, tenant, write, 'repeatable read');
}

export const describe = ({ name, type }: { name: string; type: string }): string => `${name} ${type}`;

export function summarize({ tenant, exportedAt, tables }: ArchiveHeader): ArchiveSummary {
  return { tenant, exportedAt: new Date(exportedAt), rows: tables.reduce((sum, { rows }) => sum + rows, 0) };
}
