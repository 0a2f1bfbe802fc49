const counts = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const amounts = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const formatCount = (count: number) => counts.format(count);
export const formatAmount = (amount: number) => amounts.format(amount);

export const plural = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export function formatSeconds(seconds: number): string {
  if (seconds === 0) return '0 s';
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 60) return `${formatAmount(seconds)} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 48 * 3600) return `${Math.floor(seconds / 3600)} h`;
  return plural(Math.floor(seconds / 86_400), 'day');
}

/** A time span that keeps its seconds, as `1 h 2 min 5 s`, for steps that are compared with one another. */
export function formatElapsed(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return formatSeconds(milliseconds / 1000);
  const parts = { d: seconds / 86_400, h: (seconds / 3600) % 24, min: (seconds / 60) % 60 };
  const larger = Object.entries(parts).flatMap(([unit, count]) => (count >= 1 ? `${Math.floor(count)} ${unit}` : []));
  return [...larger, `${seconds % 60} s`].join(' ');
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${formatAmount(bytes / 1000 ** power)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** `maxEventLoopDelay` and `timed-out` as people would write them. */
export function humanize(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/[-_]/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}
