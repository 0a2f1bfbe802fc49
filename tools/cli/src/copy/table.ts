import type { Typed } from './values/value-type.ts';

/** A row's values, in the forms that `ValueType` describes. */
export type Row = (string | null)[];

/** A column's default, as far as the other engine can follow it. */
export interface Default {
  /** In the SQL of the column's engine. */
  readonly sql: string;
  readonly means?: { readonly value: string } | 'now' | 'today' | 'uuid';
}

/** A column of either engine. */
export interface Column extends Typed {
  readonly name: string;
  readonly nullable: boolean;
  readonly default?: Default;
  /** Set if it is auto-increment, serial or an identity. */
  readonly counter?: { readonly last?: string; readonly sequence?: { readonly schema: string; readonly name: string } };
  /** Clauses that only its own engine understands. */
  readonly generated?: string;
  readonly collation?: string;
  readonly onUpdate?: string;
  /** The name of its domain, whose base type it has here. */
  readonly domain?: string;
  /** The SQL that is read in its place. */
  readonly readAs?: string;
}

/** An index, or a primary or unique key. */
export interface Index {
  readonly name: string;
  readonly primary: boolean;
  readonly unique: boolean;
  /** Whether it is a constraint of PostgreSQL, and not only an index. */
  readonly constraint?: boolean;
  /** `prefix` is the number of characters that MySQL indexes. */
  readonly parts: readonly { readonly column: string; readonly descending?: boolean; readonly prefix?: number }[];
  /** For one that is more than a B-tree of columns: what follows the table's name, and the kind that MySQL gives it. */
  readonly native?: { readonly definition: string; readonly kind?: string };
}

/** A foreign key. */
export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  /** Null for a table of another schema. */
  readonly parent: string | null;
  readonly parentColumns: readonly string[];
  /** ON DELETE and ON UPDATE. */
  readonly actions: string;
  /** What PostgreSQL writes after them, such as DEFERRABLE. */
  readonly native?: string;
}

/** A table or a view of either engine. */
export interface Table {
  readonly name: string;
  /** Its name as SQL. */
  readonly sql: string;
  /** `protected` has Leasehold's tenant policy, and `plain` has no transactions, as with MyISAM. */
  readonly kind: 'table' | 'view' | 'protected' | 'plain';
  /** Whether other tables inherit from it, whose rows are their own. */
  readonly inherited?: boolean;
  readonly columns: readonly Column[];
  readonly indexes: readonly Index[];
  readonly foreignKeys: readonly ForeignKey[];
  /** Checks and exclusion constraints, in its engine's SQL. */
  readonly checks: readonly { readonly name: string; readonly definition: string }[];
  /** What it has that is never created, such as triggers. */
  readonly extras: readonly string[];
}

/** The columns of the primary key. */
export function keyOf({ indexes }: Table): string[] {
  return indexes.find(({ primary }) => primary)?.parts.map(({ column }) => column) ?? [];
}

/** What follows FROM to read a table's own rows, as `t`. */
export const rowsOf = ({ sql, inherited }: Table): string => `${inherited ? 'only ' : ''}${sql} t`;

/** A name for a message or an option, in quotes if a shell or a terminal would take it for more than text. */
export function shown(...names: string[]): string {
  const name = names.join('.');
  return /^[\p{L}\p{N}_.-]+$/u.test(name) ? name : JSON.stringify(name).replace(/\p{Cc}/gu, ' ');
}
