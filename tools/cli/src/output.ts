import { stripVTControlCharacters } from 'node:util';

export interface OutputOptions {
  json?: boolean;
}

/** Prints `value` as JSON when asked to, and otherwise the text that `describe` makes of it. */
export function print<T>(options: OutputOptions, value: T, describe: (value: T) => string): void {
  console.log(options.json ? JSON.stringify(value ?? null, null, 2) : describe(value));
}

export function table<Row>(rows: readonly Row[], columns: readonly (keyof Row & string)[]): string {
  if (rows.length === 0) return 'None.';
  const heading = columns.map((column) => column.replace(/[A-Z]/g, ' $&').toUpperCase());
  const lines = [heading, ...rows.map((row) => columns.map((column) => cell(row[column])))];
  const widths = columns.map((_, index) => lines.reduce((most, line) => Math.max(most, line[index]!.length), 0));
  return lines
    .map((line) =>
      line
        .map((text, index) => text.padEnd(widths[index]!))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function fields(record: object): string {
  const width = Math.max(...Object.keys(record).map((key) => key.length));
  return Object.entries(record)
    .map(([key, value]) => `${key.padEnd(width)}  ${cell(value)}`)
    .join('\n');
}

/** Users' text must not reach the terminal as escape sequences or line breaks. */
function cell(value: unknown): string {
  if (value === null || value === undefined) return '-';
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return stripVTControlCharacters(text).replace(/\p{Cc}/gu, ' ');
}
