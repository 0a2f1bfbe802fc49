import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** The system gives a pid out again, so a process is known by its pid and the moment of its start. */
export interface ProcessIdentity {
  pid: number;
  started: string | undefined;
}

function startOnLinux(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return state === 'Z' ? undefined : `${boot} ${fields[18]}`;
  } catch {
    return undefined;
  }
}

function startElsewhere(pid: number): string | undefined {
  return spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim() || undefined;
}

export function identify(pid: number): ProcessIdentity {
  return { pid, started: process.platform === 'linux' ? startOnLinux(pid) : startElsewhere(pid) };
}

export function isRunning({ pid, started }: ProcessIdentity): boolean {
  return started !== undefined && identify(pid).started === started;
}
