import { within } from '#core-internal';
import { ReadyQueue } from './ready-queue.ts';
import type { Scheduling } from './subscription-options.ts';

/** How long work that is to run alone waits for the others, and then keeps them waiting. */
const ALONE_MS = 2000;
const SLOW_KEY = { eachMs: 50, allMs: 5000 };
const SLOW_TENANT = { averageMs: 250, stuckMs: 1000 };
/** One has the lock, and the next is ready to take it. More would only wait in the database. */
const SLOTS_OF_RESOURCE = 2;

export interface Task {
  readonly tenant: string;
  /** Tasks of one tenant with the same key run one after another, in the order of adding. */
  readonly key: string;
  readonly scheduling?: Scheduling;
  /** Must not reject. */
  run(): Promise<void>;
}

interface KeyQueue {
  tasks: Set<Task>;
  runningSince: number | undefined;
  lastMs: number;
  /** Where it waits, if it has a task and runs none. */
  readyIn?: Group;
}

/** A tenant's tasks that name one resource, or all that name none. */
interface Group {
  readonly resource: string | undefined;
  readonly limit: number;
  readonly ready: ReadyQueue<KeyQueue>;
  running: number;
  lastStart: number;
  lastMs: number;
}

interface TenantQueues {
  queues: Map<string, KeyQueue>;
  groups: Map<string | undefined, Group>;
  /** Groups that can start a task. */
  runnable: Set<Group>;
  running: number;
  lastStart: number;
  averageMs: number;
}

/**
 * Runs tasks in order per key and concurrently across keys. Tenants alternate, as do the resources of a tenant, and
 * none gets all the slots.
 */
export class Scheduler {
  readonly #limit: number;
  readonly #tenantLimit: number;
  readonly #lightWeight: number;
  readonly #tenants = new Map<string, TenantQueues>();
  readonly #runnable = new Set<TenantQueues>();
  readonly #running = new Set<Promise<void>>();
  #slotsInUse = 0;
  #pauses = 0;

  constructor(limit: number, tenantLimit: number, lightWeight = 1) {
    this.#lightWeight = lightWeight;
    this.#limit = limit;
    this.#tenantLimit = tenantLimit;
  }

  add(task: Task): void {
    let tenant = this.#tenants.get(task.tenant);
    if (!tenant) {
      tenant = { queues: new Map(), groups: new Map(), runnable: new Set(), running: 0, lastStart: 0, averageMs: 0 };
      this.#tenants.set(task.tenant, tenant);
    }
    let queue = tenant.queues.get(task.key);
    if (!queue) tenant.queues.set(task.key, (queue = { tasks: new Set(), runningSince: undefined, lastMs: 0 }));
    queue.tasks.add(task);
    this.#update(task, tenant, queue);
    this.#dispatch();
  }

  /** Takes back a task unless it has started. */
  withdraw(task: Task): void {
    const tenant = this.#tenants.get(task.tenant);
    const queue = tenant?.queues.get(task.key);
    if (!tenant || !queue) return;
    const [first] = queue.tasks;
    if (first === task) this.#unready(tenant, queue);
    if (queue.tasks.delete(task)) this.#update(task, tenant, queue);
  }

  /** Whether the task waits for its own slow key, resource or tenant, as opposed to a process that is busy all round. */
  isHeldUp(task: Task): boolean {
    const tenant = this.#tenants.get(task.tenant);
    const queue = tenant?.queues.get(task.key);
    if (!tenant || !queue) return false;
    const now = performance.now();
    if (isSlow(Math.max(queue.lastMs, now - (queue.runningSince ?? now)), queue.tasks.size)) return true;
    const group = queue.readyIn;
    if (group?.resource !== undefined && group.running >= group.limit) {
      if (isSlow(Math.max(group.lastMs, now - group.lastStart), group.ready.size)) return true;
    }
    const slow = tenant.averageMs > SLOW_TENANT.averageMs || now - tenant.lastStart > SLOW_TENANT.stuckMs;
    return slow && tenant.running >= this.#tenantLimit;
  }

  /** Runs work with nothing beside it, so that if the process dies, it is known why. */
  async alone(work: () => Promise<void>): Promise<void> {
    this.#pauses++;
    await within(ALONE_MS, Promise.all(this.#running));
    await within(ALONE_MS, this.#track(work()));
    this.#pauses--;
    this.#dispatch();
  }

  /** Starts nothing more, and resolves when what is running has ended. */
  async drain(): Promise<void> {
    this.#pauses++;
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  #dispatch(): void {
    while (this.#pauses === 0 && this.#slotsInUse < this.#limit) {
      const [tenant] = this.#runnable;
      const [group] = tenant?.runnable ?? [];
      const queue = group?.ready.next(Date.now());
      const [task] = queue?.tasks ?? [];
      if (!tenant || !group || !queue || !task) return;
      if (group.resource !== undefined && resourceOf(task) === undefined) {
        this.#unready(tenant, queue);
        this.#update(task, tenant, queue);
        continue;
      }
      queue.tasks.delete(task);
      queue.runningSince = tenant.lastStart = group.lastStart = performance.now();
      const weight = task.scheduling?.isLight?.() ? this.#lightWeight : 1;
      this.#weigh(tenant, weight);
      group.running++;
      this.#runnable.delete(tenant);
      tenant.runnable.delete(group);
      this.#unready(tenant, queue);
      this.#update(task, tenant, queue);
      void this.#track(this.#run(task, tenant, group, queue, weight));
    }
  }

  async #run(task: Task, tenant: TenantQueues, group: Group, queue: KeyQueue, weight: number): Promise<void> {
    await task.run();
    queue.lastMs = group.lastMs = performance.now() - (queue.runningSince ?? 0);
    queue.runningSince = undefined;
    tenant.averageMs += (queue.lastMs - tenant.averageMs) / 8;
    this.#weigh(tenant, -weight);
    group.running--;
    updateGroup(tenant, group);
    this.#update(task, tenant, queue);
  }

  /** Tenants share no connections with each other, so each one's part of a slot counts as a whole one. */
  #weigh(tenant: TenantQueues, change: number): void {
    this.#slotsInUse += Math.ceil(tenant.running + change) - Math.ceil(tenant.running);
    tenant.running += change;
  }

  #track(work: Promise<void>): Promise<void> {
    const tracked = work.then(() => {
      this.#running.delete(tracked);
      this.#dispatch();
    });
    this.#running.add(tracked);
    return tracked;
  }

  /** Puts a queue and its tenant where their state says, and forgets them when they have nothing left. */
  #update(task: Task, tenant: TenantQueues, queue: KeyQueue): void {
    const idle = queue.runningSince === undefined;
    const [first] = queue.tasks;
    if (idle && first && !queue.readyIn) {
      queue.readyIn = this.#groupOf(tenant, resourceOf(first));
      queue.readyIn.ready.add(queue, first.scheduling);
      updateGroup(tenant, queue.readyIn);
    }
    if (idle && queue.tasks.size === 0) tenant.queues.delete(task.key);

    if (tenant.runnable.size > 0 && tenant.running < this.#tenantLimit) this.#runnable.add(tenant);
    else this.#runnable.delete(tenant);
    if (tenant.queues.size === 0) this.#tenants.delete(task.tenant);
  }

  #unready(tenant: TenantQueues, queue: KeyQueue): void {
    const group = queue.readyIn;
    if (!group) return;
    queue.readyIn = undefined;
    group.ready.delete(queue);
    updateGroup(tenant, group);
  }

  #groupOf({ groups }: TenantQueues, resource: string | undefined): Group {
    let group = groups.get(resource);
    if (!group) {
      const limit = resource === undefined ? Infinity : Math.min(SLOTS_OF_RESOURCE, Math.ceil(this.#tenantLimit / 2));
      groups.set(resource, (group = { resource, limit, ready: new ReadyQueue(), running: 0, lastStart: 0, lastMs: 0 }));
    }
    return group;
  }
}

/** A task that has expired locks nothing, so it leaves its resource's slots to those that can still be in time. */
function resourceOf({ scheduling }: Task): string | undefined {
  return (scheduling?.expiresAt ?? Infinity) < Date.now() ? undefined : scheduling?.resource;
}

function updateGroup({ groups, runnable }: TenantQueues, group: Group): void {
  if (group.ready.size > 0 && group.running < group.limit) runnable.add(group);
  else runnable.delete(group);
  if (group.ready.size === 0 && group.running === 0) groups.delete(group.resource);
}

const isSlow = (eachMs: number, waiting: number) => eachMs > SLOW_KEY.eachMs && eachMs * (waiting + 1) > SLOW_KEY.allMs;
