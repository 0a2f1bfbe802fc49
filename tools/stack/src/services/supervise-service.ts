import { startProgram, type Runnable } from 'leasehold/testing';
import { reviver } from '../reviver.ts';
import type { RunContext } from '../run-context.ts';
import type { ServiceInstance } from '../stack.ts';
import type { InstancePlan } from './plan-instances.ts';

export interface SupervisedService extends ServiceInstance {
  readonly plan: InstancePlan;
  /** The pid of the last process that became ready. */
  readonly readyPid: number | undefined;
}

async function isReady(url: string): Promise<boolean> {
  const response = await fetch(`${url}/health/ready`, { signal: AbortSignal.timeout(3000) });
  await response.arrayBuffer();
  return response.ok;
}

export async function superviseService(
  plan: InstancePlan,
  env: NodeJS.ProcessEnv,
  context: RunContext,
): Promise<SupervisedService> {
  const { app, label, url } = plan;
  const logFile = context.folder.logFile(label);
  let heldDown = false;

  async function start(): Promise<void> {
    await program.start();
    readyPid = program.pid;
    context.changed();
  }

  function setHeldDown(held: boolean, action: () => Promise<void>): Promise<void> {
    heldDown = held;
    return action();
  }

  const program: Runnable = await startProgram({
    name: label,
    command: process.execPath,
    args: app.args,
    cwd: process.cwd(),
    env,
    logFile,
    ready: () => isReady(url),
    signal: context.signal,
    onSpawn: (pid) => context.folder.adopt(pid),
    onExit: reviver(label, async () => heldDown || start(), context),
  });
  let readyPid = program.pid;
  context.report(`${label} is ready on ${url}`);

  return {
    plan,
    name: app.name,
    url,
    logFile,
    get pid() {
      return program.pid;
    },
    get readyPid() {
      return readyPid;
    },
    kill: () => setHeldDown(true, () => program.kill()),
    stop: () => setHeldDown(true, () => program.stop()),
    start: () => setHeldDown(false, start),
  };
}
