import { commaList } from '../../arguments.ts';
import type { CopyOptions } from '../copy-options.ts';
import { failed, invalid } from '../failures.ts';
import { columnsByName, type Choices } from '../plan/choices.ts';
import { findNamed, pick } from '../plan/names.ts';
import type { Reader } from '../rows/job-rows.ts';
import { readBatches } from '../rows/read-batches.ts';
import { shown, type Column, type Table } from '../table.ts';
import { brief } from '../values/misfit.ts';
import { toUuid } from '../values/texts.ts';

const MOST_VALUES = 100_000;

/** Whose the rows of one table are. */
export interface Ownership {
  readonly column: Column;
  /** For each tenant, its number of rows, and the values of the column that stand for it. */
  readonly tenants: ReadonlyMap<string, { rows: number; values: string[] }>;
  /** From a value of the column to its tenant's id. */
  readonly idOf: (value: string) => string;
}

/** Counts each table's rows by tenant. It refuses rows of nobody, unless `--tenants` says whose rows are wanted. */
export async function findOwners(
  source: Reader,
  choices: Choices,
  options: CopyOptions,
): Promise<Map<Table, Ownership>> {
  const listed = options.tenants && readList(options.tenants);
  const unseen = new Set(listed?.keys());
  const owners = new Map<Table, Ownership>();
  for (const [table, column] of tenantColumns(source, choices, options)) {
    const name = shown(table.name, column.name);
    const { values } = column;
    const plain =
      values.kind === 'binary' && values.bytes === 16 && values.fixed ? toUuid(values)! : (value: string) => value;
    const idOf = (value: string) => options.tenant?.trim() ?? listed?.get(plain(value)) ?? plain(value);
    const tenants = new Map<string, { rows: number; values: string[] }>();
    let [distinct, left] = [0, 0];
    const readings = [source.dialect.reading(column), { sql: 'count(*)' }];
    try {
      for await (const batch of readBatches(source.tx, source.dialect.countBy(table, column), readings)) {
        for (const [value, count] of batch as [string | null, string][]) {
          if (++distinct > MOST_VALUES)
            throw invalid(`${name} has over ${MOST_VALUES} different values. Check --tenant-column.`);
          if (value === null && !listed)
            throw invalid(
              `${name} is null in ${count} row(s). Give them a tenant, or name the tenants to copy with --tenants.`,
            );
          if (value === null || listed?.has(plain(value)) === false) left += Number(count);
          else {
            unseen.delete(plain(value));
            const before = tenants.get(idOf(value)) ?? { rows: 0, values: [] };
            tenants.set(idOf(value), { rows: before.rows + Number(count), values: [...before.values, value] });
          }
        }
      }
    } catch (cause) {
      throw failed(cause, `Reading ${name} of the source`);
    }
    if (left > 0)
      choices.notes.add(
        `${left} row(s) of ${shown(table.name)} are left out, as --tenants does not name their tenant.`,
      );
    owners.set(table, { column, tenants, idOf });
  }
  const [absent] = unseen;
  if (absent !== undefined) throw invalid(`--tenants names ${shown(brief(absent))}, which no row of the source has.`);
  return owners;
}

/** Entries are `value`, or `value=id`. */
function readList(entries: readonly string[]): Map<string, string> {
  return new Map(
    entries.flatMap(commaList).map((entry) => {
      const [, value = entry, id = entry] = /^(.*?) *= *([^=]*)$/s.exec(entry) ?? [];
      return [value, id];
    }),
  );
}

function tenantColumns({ dialect }: Reader, { tables }: Choices, { tenant, tenantColumn = [] }: CopyOptions) {
  if (tenant !== undefined) {
    const constant: Column = {
      name: 'tenant',
      engine: dialect.engine,
      type: 'text',
      values: { kind: 'text' },
      nullable: false,
      readAs: `'-'`,
    };
    return new Map(tables.map((table) => [table, constant]));
  }
  const qualified = columnsByName(tables);
  const named = new Set(
    pick(
      '--tenant-column',
      tenantColumn.flatMap(commaList).filter((name) => name.includes('.')),
      qualified,
    ),
  );
  const general = tenantColumn.flatMap(commaList).filter((name) => !name.includes('.'));
  return new Map(
    tables.map((table) => {
      const column =
        table.columns.find((each) => named.has(each)) ??
        general.map((name) => findNamed(table.columns, name)).find(Boolean);
      if (column) return [table, column];
      const name = shown(table.name);
      throw invalid(
        `${name} has no column ${general.map((each) => shown(each)).join(' or ') || 'for the tenant'}. Give --tenant-column ${name}.<column>, ` +
          `or --skip ${name}, or copy a view that joins the column in.`,
      );
    }),
  );
}
