import { linkSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stackError } from '../errors.ts';
import { identify, isRunning, type ProcessIdentity } from './process-identity.ts';
import { writePrivate } from './write-private.ts';

interface Claim {
  /** In a copy of the folder this differs, and the processes are not the copy's to end. */
  folder: string;
  owner: ProcessIdentity;
  children: (ProcessIdentity & { signal: NodeJS.Signals })[];
}

export interface Lock {
  /** Notes a process, and the signal that ends it at once, for the next start to find if we are killed. */
  adopt(pid: number, signal?: NodeJS.Signals): void;
  release(): void;
}

const ORPHAN_LIMIT_MS = 15_000;

function readClaim(file: string, folder: string): Claim | undefined {
  try {
    const claim = JSON.parse(readFileSync(file, 'utf8')) as Claim;
    return claim.folder === folder ? claim : undefined;
  } catch {
    // Gone by now, or left empty by a power cut.
    return undefined;
  }
}

function tryToClaim(file: string, claim: Claim): boolean {
  const draft = `${file}.${process.pid}`;
  writePrivate(draft, claim);
  try {
    linkSync(draft, file);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(draft);
  }
}

async function endOrphans({ children }: Claim): Promise<void> {
  const deadline = Date.now() + ORPHAN_LIMIT_MS;
  for (const child of children) {
    while (isRunning(child)) {
      try {
        process.kill(child.pid, Date.now() < deadline ? child.signal : 'SIGKILL');
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
      }
      await sleep(100);
    }
  }
}

/** Takes the data folder for this process. After a stack that was killed, it first ends what that one left running. */
export async function lockFolder(folder: string, report: (line: string) => void): Promise<Lock> {
  const file = join(folder, 'stack.lock');
  const claim: Claim = { folder, owner: identify(process.pid), children: [] };

  while (!tryToClaim(file, claim)) {
    const previous = readClaim(file, folder);
    if (previous && isRunning(previous.owner)) {
      throw stackError(
        'stack-already-running',
        `Leasehold is already running on ${folder} (process ${previous.owner.pid}). Stop it, or give this one its own LEASEHOLD_DATA_DIR and LEASEHOLD_PORT.`,
      );
    }
    report('The last run did not stop cleanly. Recovering.');
    claim.children = previous?.children ?? [];
    rmSync(file, { force: true });
  }
  await endOrphans(claim);

  return {
    adopt(pid, signal = 'SIGKILL') {
      claim.children = [...claim.children.filter(isRunning), { ...identify(pid), signal }];
      writePrivate(file, claim);
    },
    release: () => rmSync(file, { force: true }),
  };
}
