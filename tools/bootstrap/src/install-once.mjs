import { existsSync, mkdirSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { toolchain } from './places.mjs';
import { say, SetupError, step } from './report.mjs';

const lock = join(toolchain, 'install.lock');

function lockHolder() {
  try {
    const pid = Number(readlinkSync(lock));
    process.kill(pid, 0);
    return pid === process.pid ? undefined : pid;
  } catch (error) {
    if (error.code === 'ESRCH' || error.code === 'ENOENT') return undefined;
    throw error;
  }
}

async function takeLock() {
  mkdirSync(toolchain, { recursive: true });
  writeFileSync(join(toolchain, '.gitignore'), '*\n');
  for (let waits = 0; ;) {
    try {
      // A link is made and filled in one step, so nobody sees a lock with no owner.
      return symlinkSync(String(process.pid), lock);
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
    const holder = lockHolder();
    if (!holder) rmSync(lock, { force: true });
    else if (waits++ === 0) say(`Waiting for process ${holder} to finish installing. If it is not, delete ${lock}.`);
    await sleep(250);
  }
}

/** Runs `install` unless `isDone`, and never in two processes at once. */
export async function installOnce(title, isDone, install) {
  if (isDone()) return;
  await takeLock().catch((error) => {
    throw new SetupError(
      `Cannot write to ${toolchain} (${error.code}). Set LEASEHOLD_TOOLCHAIN_DIR to a folder of yours.`,
    );
  });
  try {
    if (!isDone()) await step(title, install);
  } finally {
    rmSync(lock, { force: true });
  }
}

const receiptOf = (name) => join(toolchain, name, '.installed');

// Installed programs hold their own paths, so a folder that has moved counts as not installed.
const receiptFor = (source) => `${toolchain}\n${source}\n`;

/** False after an install that was cut short, and when `source` has changed since. */
export function isInstalled(name, source) {
  return existsSync(receiptOf(name)) && readFileSync(receiptOf(name), 'utf8') === receiptFor(source);
}

/** Fills the toolchain's folder `name` from `source`, unless that has been done. */
export function installFolder(title, name, source, fill) {
  const folder = join(toolchain, name);
  const remove = () => rmSync(folder, { recursive: true, force: true });
  return installOnce(
    title,
    () => isInstalled(name, source),
    async () => {
      remove();
      await fill(folder).catch((error) => {
        remove();
        throw error;
      });
      writeFileSync(receiptOf(name), receiptFor(source));
    },
  );
}
