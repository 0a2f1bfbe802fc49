import { backoffDelay } from 'leasehold/core';
import { stepNamed, type Step } from '../definition/plan.ts';
import type { SagaFailure } from '../definition/step-options.ts';
import type { SagaHistoryEntry } from '../operations/saga-views.ts';
import { commitmentTo } from './commitment.ts';
import { isOpen, nameOf, type SagaInstance, type SagaState, type Task } from './saga-state.ts';
import type { Attempt, Outcome } from './trigger.ts';

/** Only a saga's first entry has a `correlationId`. */
export type HistoryEntry = Omit<SagaHistoryEntry, 'at'> & { at: number; correlationId?: string };

export interface Moment {
  now: number;
  /** From 0 to 1, for the jitter of back-offs. */
  random: () => number;
}

/** A saga's next state while it is worked out, and the moves of single tasks that lead there. */
export class Transition {
  readonly saga: SagaInstance;
  readonly moment: Moment;
  readonly state: SagaState;
  /** Empty if the trigger changed nothing. */
  readonly history: HistoryEntry[] = [];
  /** The work to set off, in the transaction that stores the state. */
  readonly dispatched: Attempt[] = [];

  constructor(saga: SagaInstance, before: SagaState, moment: Moment) {
    this.saga = saga;
    this.moment = moment;
    this.state = { ...before, steps: { ...before.steps }, tasks: before.tasks.map((task) => ({ ...task })) };
  }

  record(event: HistoryEntry['event'], task?: Task, more?: Partial<HistoryEntry>): void {
    const about = task && { step: nameOf(task), phase: task.phase, attempt: task.attempt };
    this.history.push({ at: this.moment.now, event, ...about, ...more });
  }

  stepOf(task: Task): Step {
    return stepNamed(this.saga.plan, task.step)!;
  }

  isRemote(task: Task): boolean {
    return this.stepOf(task)[task.phase]?.kind === 'remote';
  }

  add({ step, phase, index, item }: Pick<Task, 'step' | 'phase' | 'index' | 'item'>): Task {
    const task: Task = { step, phase, index, item, since: this.moment.now, status: 'sent', attempt: 0, failures: 0 };
    this.state.tasks.push(task);
    return task;
  }

  send(task: Task): void {
    task.attempt++;
    this.move(task, 'sent', this.moment.now + this.stepOf(task).timeout);
    this.dispatched.push({ task: nameOf(task), phase: task.phase, attempt: task.attempt });
    if (this.isRemote(task)) this.record('sent', task);
  }

  move(task: Task, status: Task['status'], dueAt?: number): void {
    task.status = status;
    task.dueAt = dueAt;
  }

  finish(task: Task, result: unknown): void {
    this.move(task, 'done');
    task.result = result;
    task.error = undefined;
  }

  /** A success or a refusal is final, whichever attempt it answers. A failure speaks only for its own attempt. */
  answer(task: Task, attempt: number, outcome: Outcome): void {
    if (outcome.kind === 'succeeded') {
      this.finish(task, outcome.result);
      this.record('succeeded', task, { attempt });
    } else if (outcome.kind === 'refused' && commitmentTo(this.saga.plan, task) !== 'bound') {
      this.move(task, outcome.doubtful ? 'abandoned' : 'void');
      this.record('refused', task, { attempt, detail: outcome.reason });
      const { reason, message } = outcome;
      this.compensate({ kind: 'refused', step: task.step, index: task.index, reason, message });
    } else if (task.status === 'sent' && task.attempt === attempt) {
      if (outcome.kind === 'failed' && outcome.late && !task.clocksDiffer) this.askAgain(task, outcome.message);
      else this.failAttempt(task, outcome.kind, outcome.kind === 'refused' ? outcome.reason : outcome.message);
    }
  }

  /** Only the saga's own timer gives a task up. It may not have fired because it rests, as it does after a restore. */
  askAgain(task: Task, detail: string): void {
    const { dueAt = 0 } = task;
    this.record('failed', task, { detail });
    this.send(task);
    if (dueAt > this.moment.now) Object.assign(task, { dueAt, clocksDiffer: true });
  }

  failAttempt(task: Task, kind: 'refused' | 'failed' | 'timed-out', detail?: string): void {
    const { retries, retriesUntilStuck, backoff } = this.stepOf(task);
    const free = commitmentTo(this.saga.plan, task) === 'free';
    task.failures++;
    task.error = detail ?? kind;
    this.record(kind, task, { detail });
    // A command that got no answer still waits in the broker, so a free task gains nothing from another attempt.
    if (free && (kind === 'timed-out' || task.failures > retries)) {
      this.compensate({ kind, step: task.step, index: task.index, reason: kind, message: detail });
    } else if (!free && task.failures > retriesUntilStuck) {
      this.markStuck(task);
    } else {
      this.move(task, 'backing-off', this.moment.now + backoffDelay(task.failures, backoff, this.moment.random));
    }
  }

  markStuck(task: Task): void {
    this.move(task, 'stuck');
    this.record('stuck', task, { detail: task.error });
  }

  /** Commands still under way are not waited for: the participant's fence settles their race with the undo. */
  compensate(failure: SagaFailure): void {
    this.state.failure = failure;
    for (const task of this.state.tasks.filter(isOpen)) this.move(task, this.isRemote(task) ? 'abandoned' : 'void');
    this.record('compensating', undefined, { detail: failure.reason });
  }
}
