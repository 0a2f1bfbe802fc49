import type { Result, SuiteReport } from './result.ts';

const HEADINGS = ['', 'contender', 'median', 'spread', 'ratio', 'target'];
const number = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });
const percent = (share: number) => `${(share * 100).toFixed(0)}%`;

export function reportRows({ suite, results }: SuiteReport): string[][] {
  return [HEADINGS.with(0, suite), ...results.map((result, index) => cellsOf(result, results[index - 1]))];
}

export function formatReport(report: SuiteReport): string {
  const [rows, { error }] = [reportRows(report), report];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const pad = (cell: string, column: number) =>
    column >= 2 && column <= 4 ? cell.padStart(widths[column]!) : cell.padEnd(widths[column]!);
  const lines = rows.map((row) => row.map(pad).join('  ').trimEnd());
  const rule = widths.map((width) => '-'.repeat(width)).join('  ');
  return [lines[0], rule, ...lines.slice(1), ...(error ? [`FAILED: ${error}`] : [])].join('\n');
}

function cellsOf(result: Result, previous: Result | undefined): string[] {
  const { name, contender = '', value, unit, spread, ratio, target, met } = result;
  const show = ratio === undefined ? (bound: number) => number.format(bound) : percent;
  const verdict = [
    target?.atLeast !== undefined && `>= ${show(target.atLeast)}`,
    target?.atMost !== undefined && `<= ${show(target.atMost)}`,
    target && (met ? 'met' : 'MISSED'),
  ];
  return [
    name === previous?.name ? '' : name,
    contender,
    `${number.format(value)} ${unit}`,
    spread === undefined ? '' : `±${percent(spread)}`,
    ratio === undefined ? '' : percent(ratio),
    verdict.filter(Boolean).join(' '),
  ];
}
