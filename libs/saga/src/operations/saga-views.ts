import type { SagaFailure } from '../definition/step-options.ts';

export type SagaStatus = 'running' | 'compensating' | 'stuck' | 'completed' | 'compensated';

export interface SagaSummary {
  tenant: string;
  id: string;
  name: string;
  version: number;
  status: SagaStatus;
  failure: SagaFailure | undefined;
  startedAt: Date;
  updatedAt: Date;
}

/** One line of a saga's timeline. */
export interface SagaHistoryEntry {
  at: Date;
  event:
    | 'started'
    | 'skipped'
    | 'sent'
    | 'succeeded'
    | 'refused'
    | 'failed'
    | 'timed-out'
    | 'compensating'
    | 'stuck'
    | 'retried'
    | 'aborted'
    | 'resolved'
    | 'completed'
    | 'compensated';
  /** The step's name; `provision[2]` for one item of a fan-out. Absent for events of the whole saga. */
  step?: string;
  phase?: 'action' | 'confirm' | 'undo';
  attempt?: number;
  /** A refusal's code, an error's message or an operator's note. */
  detail?: string;
  /** The operator who retried, aborted or resolved. */
  actor?: string;
}

export interface SagaDetail extends SagaSummary {
  input: unknown;
  results: Record<string, unknown>;
  /** The work that has begun and not ended. */
  pending: {
    step: string;
    phase: 'action' | 'confirm' | 'undo';
    attempt: number;
    stuck: boolean;
    /** When it times out or is tried again. */
    dueAt: Date | undefined;
    error: string | undefined;
  }[];
  history: SagaHistoryEntry[];
}

export interface SagaQuery {
  /** The default is the tenant in scope; with none in scope, all tenants. */
  tenant?: string;
  status?: SagaStatus;
  name?: string;
  /** From 1 to 200. The default is 50. */
  limit?: number;
  cursor?: string;
}

export interface SagaPage {
  /** Newest first. */
  items: SagaSummary[];
  nextCursor: string | null;
}

/** Counts of the sagas that have not ended, in all tenants. */
export interface SagaStats {
  running: number;
  compensating: number;
  stuck: number;
  /** Those that wait because this process has no matching definition. They are also counted under their status. */
  unknownVersion: number;
  /** The age of the oldest; 0 if there is none. */
  oldestSeconds: number;
  /** Databases that could not be read. Their last known counts are used. */
  unreachableDatabases: number;
}
