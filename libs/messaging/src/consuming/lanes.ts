import { Scheduler, type Task } from './scheduler.ts';

/** Background work gets this share of the slots, on top of the others. Each holds a connection, so it is small. */
const BACKGROUND_SHARE = 1 / 4;

/** Two schedulers that act as one. Thousands of tenants' background tasks would otherwise take turns with a saga's. */
export class Lanes {
  readonly #main: Scheduler;
  readonly #background: Scheduler;

  constructor(limit: number, tenantLimit: number, lightWeight?: number) {
    this.#main = new Scheduler(limit, tenantLimit, lightWeight);
    const slots = Math.ceil(limit * BACKGROUND_SHARE);
    this.#background = new Scheduler(slots, Math.ceil(slots / 2));
  }

  add(task: Task): void {
    this.#laneOf(task).add(task);
  }

  withdraw(task: Task): void {
    this.#laneOf(task).withdraw(task);
  }

  isHeldUp(task: Task): boolean {
    return this.#laneOf(task).isHeldUp(task);
  }

  /** Runs work with nothing beside it in either lane. */
  async alone(work: () => Promise<void>): Promise<void> {
    const bothQuiet = Promise.withResolvers<void>();
    let done: Promise<void> | undefined;
    let quiet = 0;
    const join = () => {
      if (++quiet === 2) bothQuiet.resolve();
      return (done ??= bothQuiet.promise.then(work));
    };
    await Promise.all([this.#main.alone(join), this.#background.alone(join)]);
  }

  async drain(): Promise<void> {
    await Promise.all([this.#main.drain(), this.#background.drain()]);
  }

  #laneOf({ scheduling }: Task): Scheduler {
    return scheduling?.background ? this.#background : this.#main;
  }
}
