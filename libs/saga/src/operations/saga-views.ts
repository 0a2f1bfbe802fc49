import type { SagaFailure } from '../definition/step-options.ts';

/** `waiting` is for a signal, an event or an instant. `stuck` needs an operator. The last two have ended. */
export type SagaStatus = 'running' | 'waiting' | 'compensating' | 'stuck' | 'completed' | 'compensated';

/** A saga, as a list shows it. */
export interface SagaSummary {
  /** The tenant that started it. */
  tenant: string;
  /** Unique within the tenant. */
  id: string;
  /** The name of its definition. */
  name: string;
  /** The version that it began with. */
  version: number;
  /** Where it stands. */
  status: SagaStatus;
  /** Why it compensates, if it does. */
  failure: SagaFailure | undefined;
  /** When it was started. */
  startedAt: Date;
  /** When its last transition was stored. */
  updatedAt: Date;
}

/** One line of a saga's timeline. */
export interface SagaHistoryEntry {
  /** By the orchestrator's clock. */
  at: Date;
  /** What happened. */
  event:
    | 'started'
    | 'skipped'
    | 'sent'
    | 'waiting'
    | 'received'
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
  /** Which of the step's commands or functions it concerns. */
  phase?: 'action' | 'confirm' | 'undo';
  /** Counted from 1. */
  attempt?: number;
  /** A refusal's code, an error's message, an operator's note, or the name of a signal or an event. */
  detail?: string;
  /** Who sent the signal, or the operator who retried, aborted or resolved. */
  actor?: string;
}

/** All that is stored of a saga. */
export interface SagaDetail extends SagaSummary {
  /** What `start` was given. */
  input: unknown;
  /** That of the request or message that started it, if one did. */
  correlationId: string | undefined;
  /** What an operator can do with it now. It is empty where this process lacks the saga's definition. */
  decisions: ('retry' | 'resolve' | 'abort')[];
  /** By name, the results of the steps that have succeeded. */
  results: Record<string, unknown>;
  /** The work that has begun and not ended. */
  pending: {
    /** The step's name; `provision[2]` for one item of a fan-out. */
    step: string;
    /** Which of the step's commands or functions it is. */
    phase: 'action' | 'confirm' | 'undo';
    /** The latest, counted from 1. */
    attempt: number;
    /** Whether it waits for an operator. */
    stuck: boolean;
    /** When it times out, is tried again, or has slept enough. */
    dueAt: Date | undefined;
    /** Why the last attempt failed. */
    error: string | undefined;
  }[];
  /** Oldest first. */
  history: SagaHistoryEntry[];
}

/** A bad value is refused with `saga-query-invalid`. */
export interface SagaQuery {
  /** The default is the tenant in scope; with none in scope, all tenants. */
  tenant?: string;
  /** The default is any. */
  status?: SagaStatus;
  /** The name of a definition. The default is any. */
  name?: string;
  /**
   * In any letter case: a saga's id, the UUID within it, or the correlation id that it began with. The end of the id,
   * or of that UUID, will do if it has 8 characters or follows one of `-:_/.`.
   */
  search?: string;
  /** From 1 to 200. The default is 50. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
}

/** What `Sagas.list` returns. */
export interface SagaPage {
  /** Newest first. */
  items: SagaSummary[];
  /** Null on the last page. */
  nextCursor: string | null;
  /** The databases that a search of all tenants could not read, if there were any. */
  unreached?: string[];
}

/** Counts of the sagas that have not ended, in all tenants. */
export interface SagaStats {
  /** Those that go forward. */
  running: number;
  /** Those that wait for a signal, an event or an instant. Past 1,000 in a database, it may be minutes old. */
  waiting: number;
  /** Those that are being undone. */
  compensating: number;
  /** Those that wait for an operator. */
  stuck: number;
  /** Those that wait because this process has no matching definition. They are also counted under their status. */
  unknownVersion: number;
  /** The age of the oldest that is not `waiting`; 0 if there is none. One with waits counts from its last transition. */
  oldestSeconds: number;
  /** Databases that could not be read. Their last known counts are used. */
  unreachableDatabases: number;
}
