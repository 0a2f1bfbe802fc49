import type { Backoff, SchemaCheck } from 'leasehold/core';
import type { Command } from './command.ts';
import type { InTransaction, SagaFailure, StepContext } from './step-options.ts';

/** Everything that some callback of a step may be given. The builder's types say which gets what. */
export interface WorkContext extends StepContext {
  readonly item?: unknown;
  readonly result?: unknown;
  readonly failure?: SagaFailure;
}

export type LocalWork = { kind: 'local'; run: (context: InTransaction<WorkContext>) => unknown };
export type RemoteWork = {
  kind: 'remote';
  contract: (item: unknown) => Command;
  data: (context: WorkContext) => unknown;
};
export type Work = LocalWork | RemoteWork;

export type Phase = 'action' | 'confirm' | 'undo';

export interface Policy {
  timeout: number;
  retries: number;
  retriesUntilStuck: number;
  backoff: Backoff;
}

export interface Step extends Policy {
  name: string;
  when?: (context: StepContext) => boolean;
  over?: (context: StepContext) => readonly unknown[];
  action: Work;
  confirm?: Work;
  undo?: Work;
}

/** A definition with its types erased and its defaults filled in. */
export interface SagaPlan {
  input: SchemaCheck<unknown>;
  /** The steps of one stage run in parallel. */
  stages: readonly (readonly Step[])[];
  /** The index of the first stage that only goes forward. */
  pointOfNoReturn?: number;
  /** The hooks are local steps, so that they are retried, get stuck and are resolved like any other. */
  onCompleted?: Step;
  onCompensated?: Step;
}

export const isHook = (name: string) => name === 'onCompleted' || name === 'onCompensated';

export function stepNamed(plan: SagaPlan, name: string): Step | undefined {
  return [...plan.stages.flat(), plan.onCompleted, plan.onCompensated].find((step) => step?.name === name);
}

/** The order of the steps as text. It is stored with each saga, to notice a definition changed under one version. */
export function outlineOf({ stages, pointOfNoReturn }: SagaPlan): string {
  const parts = stages.map((stage) => stage.map(({ name, over }) => (over ? `${name}[]` : name)).join(' + '));
  return (pointOfNoReturn === undefined ? parts : parts.toSpliced(pointOfNoReturn, 0, '!')).join(' > ');
}
