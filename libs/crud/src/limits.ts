const MIB = 1024 * 1024;

export const LIMITS = {
  bodyBytes: MIB,
  batchBodyBytes: 32 * MIB,
  batchRows: 10_000,
  /** Rows in a CSV file that is imported, and as many empty ones again. */
  csvRows: 100_000,
  csvCells: 5_000_000,
  /** As in a spreadsheet. */
  csvColumns: 16_384,
  /** The header of a CSV file is searched for in this many lines. */
  csvTitleLines: 100,
  /** Links that one write sets, adds or removes. */
  links: 100_000,
  /** Levels of rows that are created inside another. One write may have as many of those as a batch has rows. */
  nestedDepth: 3,
  defaultPageRows: 20,
  pageRows: 1000,
  defaultHistoryEntries: 100,
  /** Rows that numbered pages may skip. Cursors have no such limit. */
  skippedRows: 1_000_000,
  /** Rows in the answer of the action route `list`. */
  listRows: 10_000,
  /** Rows that a write by filter may change when the caller names no `max`. */
  defaultAffectedRows: 100,
  filterDepth: 6,
  filterConditions: 100,
  listedValues: 1000,
  sortFields: 5,
  searchCharacters: 200,
  includeDepth: 3,
  includes: 10,
  includedRows: 10_000,
  /** Groups in the answer of an aggregate. */
  groups: 10_000,
  groupFields: 5,
  /** Sums, averages, minimums and maximums in one aggregate. */
  measures: 100,
  jsonDepth: 32,
  /** Open streams of changes in one instance. One tenant may have half of them. */
  streams: 12_000,
  /** Changes that a stream catches up on. Past them, its client is told to load again. */
  changesBehind: 20_000,
  /** An event that would be larger comes without its row. */
  changeBytes: MIB,
  /** Events that the clients of all streams have yet to take. */
  unsentBytes: 64 * MIB,
} as const;
