import { path } from '../routing/url.ts';

export interface ParkedMessage {
  id: string;
  state: 'parked' | 'retrying' | 'waiting';
  direction: 'incoming' | 'outgoing';
  subscription: string | null;
  tenant: string;
  topic: string;
  key: string;
  messageId: string;
  type: string | null;
  attempts: number;
  reason: string | null;
  since: string;
  retryAt: string | null;
}

export interface ParkedMessageDetail extends ParkedMessage {
  headers: Record<string, string>;
  payload: string | null;
  waiting: number;
  /** A service of an earlier release leaves it out. */
  blockedBy?: string | null;
}

export const parkedLink = ({ service, id }: { service: string; id: string }) => path`/parked/${service}/${id}`;

/** The order of every list of messages. */
export const oldestFirst = (a: ParkedMessage, b: ParkedMessage) => Date.parse(a.since) - Date.parse(b.since);

/** The saga that sent a command, or that a reply, a timer or an event is for. */
export function sagaOf({ headers, type, payload, tenant }: ParkedMessageDetail) {
  const header = headers['leasehold-saga'];
  if (header === undefined && !/\.saga-(reply|timer|event)$/.test(type ?? '')) return undefined;
  try {
    const { saga, replyTo } = JSON.parse(header ?? payload ?? '') as { saga?: unknown; replyTo?: unknown };
    const orchestrator = header === undefined ? type?.split('.')[0] : replyTo;
    return typeof saga === 'string' && typeof orchestrator === 'string'
      ? { service: orchestrator, tenant, id: saga }
      : undefined;
  } catch {
    // Being unreadable may be why it is parked.
    return undefined;
  }
}

/** Indents a payload only if that loses nothing: a rounded number or a repeated key may be the very fault. */
export function readablePayload(payload: string): string {
  try {
    const value: unknown = JSON.parse(payload);
    return JSON.stringify(value) === payload ? JSON.stringify(value, null, 2) : payload;
  } catch {
    return payload;
  }
}
