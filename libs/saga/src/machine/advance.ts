import { operate } from './operate.ts';
import { proceed } from './proceed.ts';
import { findTask, isOpen, type SagaInstance, type SagaState } from './saga-state.ts';
import type { Signal } from './signal.ts';
import { Transition, type Moment } from './transition.ts';

export type Advance = Pick<Transition, 'state' | 'history' | 'dispatched'>;

export const INITIAL_STATE: SagaState = { steps: {}, tasks: [] };

/** The saga's state machine. It is pure: it reads no clock, does no I/O and leaves `state` as it is. */
export function advance(saga: SagaInstance, state: SagaState, signal: Signal, moment: Moment): Advance {
  const transition = new Transition(saga, state, moment);
  if (signal.type === 'start') {
    transition.record('started');
  } else if (signal.type === 'reply') {
    const task = findTask(transition.state, signal.task, signal.phase);
    if (task && isOpen(task)) transition.answer(task, signal.attempt, signal.outcome);
  } else if (signal.type === 'tick') {
    for (const task of transition.state.tasks) {
      if (task.dueAt === undefined || task.dueAt > moment.now) continue;
      if (task.status === 'sent') transition.setBack(task, 'timed-out');
      else transition.send(task);
    }
  } else {
    operate(transition, signal);
  }
  proceed(transition);
  return transition;
}
