import { existsSync, mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LeaseholdError, messageOf } from 'leasehold/core';
import { stackError } from '../errors.ts';
import { lockFolder, type Lock } from './lock.ts';

export interface DataFolder extends Pick<Lock, 'adopt'> {
  readonly path: string;
  readonly temporary: boolean;
  readonly stackFile: string;
  /** The log of one process. A large one from earlier runs is set aside first. */
  logFile(name: string): string;
  close(): void;
}

const LARGE_LOG_BYTES = 20_000_000;

function create(given: string | undefined): string {
  const path = given ?? mkdtempSync(join(tmpdir(), 'leasehold-stack-'));
  // Keys must not reach a repository, whichever project the folder lies in.
  if (mkdirSync(path, { recursive: true })) writeFileSync(join(path, '.gitignore'), '*\n');
  mkdirSync(join(path, 'logs'), { recursive: true, mode: 0o700 });
  return realpathSync(path);
}

export async function openDataFolder(given: string | undefined, report: (line: string) => void): Promise<DataFolder> {
  let path: string;
  let lock: Lock;
  try {
    path = create(given);
    lock = await lockFolder(path, report);
  } catch (cause) {
    if (cause instanceof LeaseholdError) throw cause;
    const message = `The data folder cannot be used (${messageOf(cause)}). Set LEASEHOLD_DATA_DIR to a folder of yours.`;
    throw stackError('stack-option-invalid', message, { cause });
  }
  const stackFile = join(path, 'stack.json');
  rmSync(stackFile, { force: true });
  // Nothing of ours runs now, but PostgreSQL would take any process that has since got this pid for itself.
  rmSync(join(path, 'postgres/data/postmaster.pid'), { force: true });

  return {
    path,
    temporary: given === undefined,
    stackFile,
    adopt: (pid, signal) => lock.adopt(pid, signal),
    logFile(name) {
      const file = join(path, 'logs', `${name}.log`);
      if (existsSync(file) && statSync(file).size > LARGE_LOG_BYTES) renameSync(file, `${file}.old`);
      return file;
    },
    close() {
      lock.release();
      if (given === undefined) rmSync(path, { recursive: true, force: true });
    },
  };
}
