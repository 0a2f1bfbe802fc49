import { within } from '../waiting.ts';

/** How long a suspect waits for quiet, and then keeps the others waiting. */
const SOLITUDE_MS = 2000;
const SLOW_KEY = { eachMs: 50, allMs: 5000 };
const SLOW_TENANT = { averageMs: 250, stuckMs: 1000 };

export interface Task {
  readonly tenant: string;
  /** Tasks of one tenant with the same lane run one after another, in the order of adding. */
  readonly lane: string;
  /** Must not reject. */
  run(): Promise<void>;
}

interface Lane {
  queue: Set<Task>;
  runningSince: number | undefined;
  lastMs: number;
}

interface TenantLanes {
  lanes: Map<string, Lane>;
  /** Lanes that have a task and run none. */
  ready: Set<Lane>;
  running: number;
  lastStart: number;
  averageMs: number;
}

/** Runs tasks in order per lane and concurrently across lanes. Tenants take turns, and none gets all the places. */
export class Lanes {
  readonly #limit: number;
  readonly #tenantLimit: number;
  readonly #tenants = new Map<string, TenantLanes>();
  readonly #turns = new Set<TenantLanes>();
  readonly #running = new Set<Promise<void>>();
  #halts = 0;

  constructor(limit: number, tenantLimit: number) {
    this.#limit = limit;
    this.#tenantLimit = tenantLimit;
  }

  add(task: Task): void {
    let tenant = this.#tenants.get(task.tenant);
    if (!tenant) {
      tenant = { lanes: new Map(), ready: new Set(), running: 0, lastStart: 0, averageMs: 0 };
      this.#tenants.set(task.tenant, tenant);
    }
    let lane = tenant.lanes.get(task.lane);
    if (!lane) tenant.lanes.set(task.lane, (lane = { queue: new Set(), runningSince: undefined, lastMs: 0 }));
    lane.queue.add(task);
    this.#file(task, tenant, lane);
    this.#dispatch();
  }

  /** Takes back a task unless it has started. */
  withdraw(task: Task): void {
    const tenant = this.#tenants.get(task.tenant);
    const lane = tenant?.lanes.get(task.lane);
    if (tenant && lane?.queue.delete(task)) this.#file(task, tenant, lane);
  }

  /** Whether the task waits for its own slow key or tenant, as opposed to a process that is busy all round. */
  isHeldUp(task: Task): boolean {
    const tenant = this.#tenants.get(task.tenant);
    const lane = tenant?.lanes.get(task.lane);
    if (!tenant || !lane) return false;
    const now = performance.now();
    const laneMs = Math.max(lane.lastMs, now - (lane.runningSince ?? now));
    if (laneMs > SLOW_KEY.eachMs && laneMs * (lane.queue.size + 1) > SLOW_KEY.allMs) return true;
    const slow = tenant.averageMs > SLOW_TENANT.averageMs || now - tenant.lastStart > SLOW_TENANT.stuckMs;
    return slow && tenant.running >= this.#tenantLimit;
  }

  /** Runs work with nothing beside it, so that if the process dies, it is known why. */
  async alone(work: () => Promise<void>): Promise<void> {
    this.#halts++;
    await within(SOLITUDE_MS, Promise.all(this.#running));
    await within(SOLITUDE_MS, this.#track(work()));
    this.#halts--;
    this.#dispatch();
  }

  /** Starts nothing more, and resolves when what is running has ended. */
  async drain(): Promise<void> {
    this.#halts++;
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  #dispatch(): void {
    while (this.#halts === 0 && this.#running.size < this.#limit) {
      const [tenant] = this.#turns;
      const [lane] = tenant?.ready ?? [];
      const [task] = lane?.queue ?? [];
      if (!tenant || !lane || !task) return;
      lane.queue.delete(task);
      lane.runningSince = tenant.lastStart = performance.now();
      tenant.running++;
      this.#turns.delete(tenant);
      this.#file(task, tenant, lane);
      void this.#track(this.#run(task, tenant, lane));
    }
  }

  async #run(task: Task, tenant: TenantLanes, lane: Lane): Promise<void> {
    await task.run();
    lane.lastMs = performance.now() - (lane.runningSince ?? 0);
    lane.runningSince = undefined;
    tenant.averageMs += (lane.lastMs - tenant.averageMs) / 8;
    tenant.running--;
    this.#file(task, tenant, lane);
  }

  #track(work: Promise<void>): Promise<void> {
    const tracked = work.then(() => {
      this.#running.delete(tracked);
      this.#dispatch();
    });
    this.#running.add(tracked);
    return tracked;
  }

  /** Puts a lane and its tenant where their state says, and forgets them when they have nothing left. */
  #file(task: Task, tenant: TenantLanes, lane: Lane): void {
    const idle = lane.runningSince === undefined;
    if (idle && lane.queue.size > 0) tenant.ready.add(lane);
    else tenant.ready.delete(lane);
    if (idle && lane.queue.size === 0) tenant.lanes.delete(task.lane);

    if (tenant.ready.size > 0 && tenant.running < this.#tenantLimit) this.#turns.add(tenant);
    else this.#turns.delete(tenant);
    if (tenant.lanes.size === 0) this.#tenants.delete(task.tenant);
  }
}
