import type { SagaPlan } from '../definition/plan.ts';
import { sagaError } from '../errors.ts';
import { resultProblem } from '../protocol/check-outcome.ts';
import { commitmentTo } from './commitment.ts';
import { begin } from './proceed.ts';
import { isOpen, nameOf, statusOf, type SagaState, type Task } from './saga-state.ts';
import type { Operation } from './trigger.ts';
import type { Transition } from './transition.ts';

/** Applies an operator's decision, or throws if the saga's state does not allow it. */
export function operate(transition: Transition, operation: Operation): void {
  const { saga, state } = transition;
  const decision = { actor: operation.actor, detail: operation.note };
  const refused = (why: string) =>
    sagaError('saga-operation-refused', `Cannot ${operation.type} the saga "${saga.id}": ${why}`);

  if (operation.type === 'abort') {
    const obstacle = whyNotAbort(saga.plan, state);
    if (obstacle) throw refused(obstacle);
    transition.record('aborted', undefined, decision);
    return transition.compensate({ kind: 'aborted', reason: 'aborted', message: operation.note });
  }

  const stuck = state.tasks.filter(({ status }) => status === 'stuck');
  if (stuck.length === 0) throw refused(`it is ${statusOf(state)}, not stuck.`);
  const only = operation.type === 'resolve' ? operation.step : undefined;
  const chosen = stuck.filter((task) => only === undefined || only === nameOf(task) || only === task.step);
  if (chosen.length === 0) throw refused(`its stuck steps are ${stuck.map(nameOf).join(', ')}, not "${only}".`);

  for (const task of chosen) {
    transition.record(operation.type === 'retry' ? 'retried' : 'resolved', task, decision);
    if (task.phase === 'action' && state.steps[task.step] === 'unplanned') replan(transition, task, operation.type);
    else if (operation.type === 'resolve') resolve(transition, task, operation.result);
    else transition.send(Object.assign(task, { failures: 0 }));
  }
}

/** The decisions that `operate` would take in this state. */
export function decisionsFor(plan: SagaPlan, state: SagaState): Operation['type'][] {
  const forStuck = statusOf(state) === 'stuck' ? (['retry', 'resolve'] as const) : [];
  return whyNotAbort(plan, state) ? [...forStuck] : [...forStuck, 'abort'];
}

function whyNotAbort(plan: SagaPlan, state: SagaState): string | undefined {
  if (state.ended || state.failure) return `it is ${state.ended ? statusOf(state) : 'already compensating'}.`;
  if (state.tasks.some(({ step }) => step === 'onCompleted')) {
    return 'its steps have all succeeded, and only onCompleted is left. Retry or resolve that.';
  }
  if (state.tasks.some((task) => isOpen(task) && commitmentTo(plan, task) !== 'free')) {
    return 'it has reached its point of no return. If it gets stuck, retry or resolve it.';
  }
  return undefined;
}

function replan(transition: Transition, task: Task, type: 'retry' | 'resolve'): void {
  const { state } = transition;
  state.tasks = state.tasks.filter((other) => other !== task);
  if (type === 'retry') begin(transition, transition.stepOf(task));
  else state.steps[task.step] = 'skipped';
}

function resolve(transition: Transition, task: Task, result: unknown): void {
  if (task.phase !== 'action') return transition.finish(task, undefined);
  const { action } = transition.stepOf(task);
  const problem = action.kind === 'remote' && resultProblem(action.contract(task.item), result);
  if (problem)
    throw sagaError('saga-result-invalid', `Give the result that "${nameOf(task)}" would have had. ${problem}`);
  transition.finish(task, result);
}
