import type { ColumnModel, SchemaModel } from './schema-model.ts';

/** What passes on an empty database, but fails or loses data where a tenant has rows. Each is one line of text. */
export function migrationRisks(from: SchemaModel, to: SchemaModel): string[] {
  return from.tables.flatMap((before) => {
    const table = JSON.stringify(before.name);
    const after = to.tables.find(({ name }) => name === before.name);
    if (!after) return before.global ? [] : [`The table ${table} is dropped, with its rows.`];

    const named = ({ name }: ColumnModel) => `${JSON.stringify(name)} of ${table}`;
    const dropped = before.columns.filter(({ name }) => !after.columns.some((column) => column.name === name));
    const required = after.columns.filter((column) => {
      const old = before.columns.find(({ name }) => name === column.name);
      return !column.nullable && (old ? old.nullable : !isFilled(column));
    });
    return [
      ...dropped.map((column) => `The column ${named(column)} is dropped, with its values.`),
      ...required.map(
        (column) => `The column ${named(column)} becomes required. That fails unless every row gets a value first.`,
      ),
    ];
  });
}

function isFilled(column: ColumnModel): boolean {
  return column.default != null || Boolean(column.generated) || Boolean(column.autoincrement);
}
