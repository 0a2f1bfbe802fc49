/** The options of `leasehold copy`. Tables and columns are named as in the source. */
export interface CopyOptions {
  tables?: string[];
  skip?: string[];
  rename?: string[];
  type?: string[];
  null?: string[];
  stripNul?: string[];
  nullZeroDates?: boolean;
  timeZone?: string;
  create?: boolean;
  replace?: boolean;
  restart?: boolean;
  verify?: boolean;
  dryRun?: boolean;
  tenantColumn?: string[];
  tenant?: string;
  tenants?: string[];
  /** Called after each batch, with what is being done. */
  onProgress?: (done: number, total: number, note: string) => void;
}

/** What became of one table. */
export interface TableReport {
  table: string;
  target: string;
  rows: number;
  /** The rows that this run wrote. The others were there. */
  written: number;
  /** Of both sides, unless this was a dry run. */
  checksum: string;
}

/** The outcome of a copy, a comparison or a dry run. */
export interface CopyReport {
  tables: TableReport[];
  /** What was left out or changed. */
  notes: string[];
  /** What a dry run found that would stop the copy. */
  problems: string[];
}
