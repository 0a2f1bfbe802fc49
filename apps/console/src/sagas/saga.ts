import { path } from '../routing/url.ts';

export const SAGA_STATUSES = ['running', 'waiting', 'compensating', 'stuck', 'completed', 'compensated'] as const;

export interface Saga {
  tenant: string;
  id: string;
  name: string;
  version: number;
  status: (typeof SAGA_STATUSES)[number];
  failure?: { kind: 'refused' | 'failed' | 'timed-out' | 'aborted'; step?: string; reason: string; message?: string };
  startedAt: string;
  updatedAt: string;
}

type Phase = 'action' | 'confirm' | 'undo';

export interface SagaEvent {
  at: string;
  event: string;
  step?: string;
  phase?: Phase;
  attempt?: number;
  detail?: string;
  actor?: string;
}

export interface PendingStep {
  step: string;
  phase: Phase;
  attempt: number;
  stuck: boolean;
  dueAt?: string;
  error?: string;
}

export interface SagaDetail extends Saga {
  input: unknown;
  correlationId?: string;
  /** What the service would accept now. One of an earlier release leaves it out. */
  decisions?: ('retry' | 'resolve' | 'abort')[];
  results: Record<string, unknown>;
  pending: PendingStep[];
  history: SagaEvent[];
}

export const hasEnded = ({ status }: Saga) => status === 'completed' || status === 'compensated';

/** The order of every list of sagas. */
export const newestFirst = (a: Saga, b: Saga) => Date.parse(b.startedAt) - Date.parse(a.startedAt);

export const sagaLink = ({ service, tenant, id }: { service: string; tenant: string; id: string }) =>
  path`/sagas/${service}/${tenant}/${id}`;
