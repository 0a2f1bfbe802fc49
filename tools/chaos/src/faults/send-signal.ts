import { setTimeout as sleep } from 'node:timers/promises';

/** `currentPid` asks the stack, which forgets a pid as its process ends, so no other process can get the signal. */
export function sendSignal(currentPid: () => number | undefined, signal: NodeJS.Signals): number {
  const pid = currentPid();
  if (pid === undefined) throw new Error('The process is not running.');
  process.kill(pid, signal);
  return pid;
}

export async function freeze(currentPid: () => number | undefined, milliseconds: number): Promise<void> {
  sendSignal(currentPid, 'SIGSTOP');
  await sleep(milliseconds);
  sendSignal(currentPid, 'SIGCONT');
}
