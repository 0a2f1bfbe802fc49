import { isHook, type SagaPlan } from '../definition/plan.ts';
import type { Task } from './saga-state.ts';

/**
 * How far the saga is bound to a task. A `free` task is given up when it is refused, keeps failing or times out.
 * A `pivot` cannot be undone, so only a refusal ends it. A `bound` task has to succeed.
 */
export type Commitment = 'free' | 'pivot' | 'bound';

export function commitmentTo(plan: SagaPlan, { step: name, phase }: Pick<Task, 'step' | 'phase'>): Commitment {
  const { stages, pointOfNoReturn = Infinity } = plan;
  const position = stages.findIndex((stage) => stage.some((step) => step.name === name));
  if (phase !== 'action' || isHook(name) || position >= pointOfNoReturn) return 'bound';
  const step = stages[position]?.[0];
  return position === pointOfNoReturn - 1 && step?.action.kind === 'remote' && !step.undo ? 'pivot' : 'free';
}
