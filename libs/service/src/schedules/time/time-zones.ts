import { LruMap } from 'toad-cache';

const DAY_MS = 86_400_000;

/** Making a formatter takes a hundred times as long as using one. */
const zones = new LruMap<{ name: string; format: Intl.DateTimeFormat } | null>(1000);

function zoneOf(text: string) {
  let zone = zones.get(text);
  if (zone !== undefined) return zone;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: text, timeZoneName: 'longOffset' });
    // Intl answers some names with an older one, such as Asia/Calcutta, which people would not recognise as theirs.
    const known = format.resolvedOptions().timeZone;
    zone = { name: known.toLowerCase() === text.toLowerCase() ? known : text, format };
  } catch {
    zone = null;
  }
  zones.set(text, zone);
  return zone;
}

/** The name of a time zone as it is usually written, or undefined if the value names none. */
export function readTimeZone(value: unknown): string | undefined {
  if (typeof value !== 'string' || value.length > 100) return undefined;
  return zoneOf(value.trim().replaceAll(' ', '_'))?.name;
}

function offsetAt(instant: number, zone: string): number {
  const text = zoneOf(zone)!.format.format(instant);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(text) ?? [];
  return (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
}

/** What the clocks of a zone show at an instant, as the instant at which clocks in UTC show the same. */
export function wallClockAt(instant: number, zone: string): number {
  return instant + offsetAt(instant, zone);
}

/** The first instant at which the clocks of a zone show this time, or have jumped past it. */
export function instantOf(wallClock: number, zone: string): number {
  const candidates = [-DAY_MS, DAY_MS].map((away) => wallClock - offsetAt(wallClock + away, zone));
  let [early, late] = [Math.min(...candidates), Math.max(...candidates)];
  const exact = [early, late].find((instant) => wallClockAt(instant, zone) === wallClock);
  if (exact !== undefined) return exact;
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (wallClockAt(middle, zone) < wallClock) early = middle;
    else late = middle;
  }
  return late;
}
