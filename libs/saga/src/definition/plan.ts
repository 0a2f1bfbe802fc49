import { memoize } from '#core-internal';
import type { Backoff, SchemaCheck } from 'leasehold/core';
import type { EventContract } from 'leasehold/messaging';
import type { Command } from './command.ts';
import type { SignalContract } from './define-signal.ts';
import type { InTransaction, SagaFailure, StepContext } from './step-options.ts';

/** Everything that some callback of a step may be given. The builder's types say which gets what. */
export interface WorkContext extends StepContext {
  /** In a fan-out. */
  readonly item?: unknown;
  /** Of the step's action, for its confirmation or compensation. */
  readonly result?: unknown;
  /** Once the saga compensates. */
  readonly failure?: SagaFailure;
}

export type LocalWork = {
  /** It runs in the orchestrator. */
  kind: 'local';
  /** Called in a savepoint. */
  run: (context: InTransaction<WorkContext>) => unknown;
};
export type RemoteWork = {
  /** It runs in a participant. */
  kind: 'remote';
  /** In a fan-out, it may depend on the item. */
  contract: (item: unknown) => Command;
  /** The contract, unless each item chooses its own. */
  fixed?: Command;
  /** Called for each attempt. */
  data: (context: WorkContext) => unknown;
};
export type WaitWork = {
  /** Nothing runs. */
  kind: 'wait';
  /** The signal's name or the event's type, which has a dot. It is empty for a sleep. */
  source: string;
  /** If it waits for one. */
  signal?: SignalContract;
  /** The versions of the event that it takes. */
  events: readonly EventContract[];
  /** The key of that event. */
  key?: (context: Omit<StepContext, 'results'>) => string;
  /** When a wait that begins now is over, if ever. */
  dueAt: (context: StepContext, now: number) => number | undefined;
  /** What becomes of the step then. */
  whenDue: 'succeed' | 'skip' | 'compensate';
};
export type Work = LocalWork | RemoteWork | WaitWork;

export type Phase = 'action' | 'confirm' | 'undo';

export interface Policy {
  /** In milliseconds. */
  timeout: number;
  /** Before the saga compensates. */
  retries: number;
  /** For work that cannot be given up. */
  retriesUntilStuck: number;
  /** In milliseconds. */
  backoff: Backoff;
}

export interface Step extends Policy {
  /** Unique within the saga. */
  name: string;
  /** Absent for a step that always runs. */
  when?: (context: StepContext) => boolean;
  /** Only a fan-out has it. */
  over?: (context: StepContext) => readonly unknown[];
  /** Done on the way forward. */
  action: Work;
  /** Done once every step has succeeded. */
  confirm?: Work;
  /** Done when the saga compensates. */
  undo?: Work;
}

/** A definition with its types erased and its defaults filled in. */
export interface SagaPlan {
  /** The compiled schema. */
  input: SchemaCheck<unknown>;
  /** The steps of one stage run in parallel. */
  stages: readonly (readonly Step[])[];
  /** The index of the first stage that only goes forward. */
  pointOfNoReturn?: number;
  /** The hooks are local steps, so that they are retried, get stuck and are resolved like any other. */
  onCompleted?: Step;
  /** The other hook. */
  onCompensated?: Step;
}

export const isHook = (name: string) => name === 'onCompleted' || name === 'onCompensated';

export function stepNamed(plan: SagaPlan, name: string): Step | undefined {
  return stepsByName(plan).get(name);
}

const stepsByName = memoize(({ stages, onCompleted, onCompensated }: SagaPlan) => {
  const steps = [...stages.flat(), onCompleted, onCompensated].filter((step) => step !== undefined);
  return new Map(steps.map((step) => [step.name, step]));
});

export function waitsOf({ stages }: SagaPlan): { step: string; wait: WaitWork }[] {
  return stages.flat().flatMap(({ name, action }) => (action.kind === 'wait' ? { step: name, wait: action } : []));
}

/** The order of the steps as text. It is stored with each saga, to notice a definition changed under one version. */
export function outlineOf({ stages, pointOfNoReturn }: SagaPlan): string {
  const textOf = ({ name, over, action }: Step) =>
    name + (over ? '[]' : action.kind === 'wait' ? `?${action.source}` : '');
  const parts = stages.map((stage) => stage.map(textOf).join(' + '));
  return (pointOfNoReturn === undefined ? parts : parts.toSpliced(pointOfNoReturn, 0, '!')).join(' > ');
}

/** The commands that a saga is known to send before it runs. */
export function commandsOf({ stages }: SagaPlan): Command[] {
  const works = stages.flat().flatMap(({ action, confirm, undo }) => [action, confirm, undo]);
  return works.flatMap((work) => (work?.kind === 'remote' && work.fixed) || []);
}
