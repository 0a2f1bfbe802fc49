import Type, { type TProperties, type TSchema } from 'typebox';

/** Exempt from flow rules, so that a bad rule cannot lock out the operator who must take it back. */
export const operators = { access: { operator: true, roles: ['operator'] }, flow: false } as const;

/** The routes that instances call by themselves, all the time. They stay out of traces and request metrics. */
export const instances = { access: { operator: true, roles: ['service'] }, background: true, flow: false } as const;

export const Closed = <Properties extends TProperties>(properties: Properties) =>
  Type.Object(properties, { additionalProperties: false });

export const Nullable = <Schema extends TSchema>(schema: Schema) => Type.Union([schema, Type.Null()]);

export const List = <Item extends TSchema>(item: Item) => Type.Object({ items: Type.Array(item) });

export const Page = <Item extends TSchema>(item: Item) =>
  Type.Object({ items: Type.Array(item), nextCursor: Nullable(Type.String()) });

export const NoContent = Type.Null({ description: 'Done.' });

export const PageSize = Type.Optional(Type.Integer({ minimum: 1, maximum: 1000 }));
export const DEFAULT_PAGE_SIZE = 100;

/** Cuts rows that were read with `limit + 1` down to a page. */
export function toPage<Row>(rows: Row[], limit: number, cursorOf: (row: Row) => string | number) {
  const items = rows.slice(0, limit);
  return { items, nextCursor: rows.length > limit ? String(cursorOf(items.at(-1) as Row)) : null };
}

/** SQL for a timestamp column as RFC 3339 text. */
export function instant(column: string): string {
  return `to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
}
