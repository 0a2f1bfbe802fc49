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
}

export const parkedLink = ({ service, id }: { service: string; id: string }) => path`/parked/${service}/${id}`;

/** Indents a payload only if that loses nothing: a rounded number or a repeated key may be the very fault. */
export function readablePayload(payload: string): string {
  try {
    const value: unknown = JSON.parse(payload);
    return JSON.stringify(value) === payload ? JSON.stringify(value, null, 2) : payload;
  } catch {
    return payload;
  }
}
