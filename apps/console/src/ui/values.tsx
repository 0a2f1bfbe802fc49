import { useEffect, useState } from 'react';
import { Link } from 'wouter';
import { PLATFORM_TENANT } from '../api/control.ts';
import { path } from '../routing/url.ts';
import { formatSeconds, humanize } from './format.ts';

export type Tone = 'good' | 'info' | 'warn' | 'bad' | 'plain';

const STATUSES: Record<Exclude<Tone, 'plain'>, string[]> = {
  good: ['active', 'healthy', 'completed', 'current', 'done', 'delivered'],
  info: [
    'provisioning',
    'moving',
    'restoring',
    'running',
    'retrying',
    'starting',
    'copying',
    'verifying',
    'switching',
    'resuming',
    'changing',
  ],
  warn: ['suspended', 'deleting', 'suspending', 'compensating', 'degraded', 'pending', 'cancelling', 'failing'],
  bad: ['failed', 'stuck', 'parked', 'sick', 'down', 'unavailable', 'disabled'],
};

export function Status({ is }: { is: string }) {
  const [tone = 'plain'] = Object.entries(STATUSES).find(([, statuses]) => statuses.includes(is)) ?? [];
  return <span className={`badge ${tone}`}>{humanize(is)}</span>;
}

/** How long ago, or how soon. The exact instant is its tooltip. */
export function Time({ at }: { at: string }) {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 5000);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.round((now - Date.parse(at)) / 1000);
  const distance = formatSeconds(Math.abs(seconds));
  return (
    <time dateTime={at} title={at}>
      {Math.abs(seconds) <= 5 ? 'just now' : seconds > 0 ? `${distance} ago` : `in ${distance}`}
    </time>
  );
}

export function TenantLink({ id }: { id: string }) {
  if (id === PLATFORM_TENANT) return <span className="muted">platform</span>;
  return <Link href={path`/tenants/${id}`}>{id}</Link>;
}

export function Code({ label, children }: { label: string; children: string }) {
  return (
    <pre tabIndex={0} role="group" aria-label={label}>
      {children}
    </pre>
  );
}

export function Json({ label, value }: { label: string; value: unknown }) {
  return <Code label={label}>{JSON.stringify(value ?? null, null, 2)}</Code>;
}

export function Meter({
  label,
  value,
  max,
  tone = 'good',
}: {
  label: string;
  value: number;
  max: number;
  tone?: Tone;
}) {
  const shown = Math.min(value, max);
  return (
    <span className={`meter ${tone}`} role="meter" aria-label={label} aria-valuenow={shown} aria-valuemax={max}>
      <i style={{ width: `${max > 0 ? (100 * shown) / max : 0}%` }} />
    </span>
  );
}
