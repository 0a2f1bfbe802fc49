export const DERIVED = '<!-- Written by `npm run derive`. Change the source, not this page. -->';

/** Help texts and meanings are plain text, in which `<name>` and `|` mean nothing. Code spans stay as they are. */
export const escaped = (text: string) =>
  text.replaceAll(/`[^`]*`|[<*_]/g, (part) => (part.length > 1 ? part : `\\${part}`));

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}
