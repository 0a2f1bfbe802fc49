import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lockFolder } from '../src/data-folder/lock.ts';
import { identify, isRunning } from '../src/data-folder/process-identity.ts';

function staleLock(claim: (folder: string, child: object) => unknown) {
  const folder = mkdtempSync(join(tmpdir(), 'lock-'));
  const child = spawn('sleep', ['60']);
  onTestFinished(() => {
    child.kill();
    rmSync(folder, { recursive: true });
  });
  const identity = identify(child.pid!);
  writeFileSync(join(folder, 'stack.lock'), JSON.stringify(claim(folder, { ...identity, signal: 'SIGKILL' })) ?? '');
  return { child, identity, take: () => lockFolder(folder, () => {}) };
}

const deadOwner = { pid: process.pid, started: 'before the last reboot' };

describe('a lock that was left behind', () => {
  it('is taken over, and the orphans that it lists are ended', async () => {
    const { child, take } = staleLock((folder, orphan) => ({ folder, owner: deadOwner, children: [orphan] }));
    const exit = once(child, 'exit');
    await take();
    expect(await exit).toEqual([null, 'SIGKILL']);
    await expect(take()).rejects.toMatchObject({ code: 'stack-already-running' });
  });

  it.each<[string, Parameters<typeof staleLock>[0]]>([
    [
      'has only got the same pid',
      (folder, other) => ({ folder, owner: deadOwner, children: [{ ...other, started: 'x' }] }),
    ],
    [
      'belongs to the folder that this one was copied from',
      (_, other) => ({ folder: '/a', owner: other, children: [other] }),
    ],
    ['an empty lock cannot name', () => undefined],
  ])('spares a process that %s', async (_, claim) => {
    const { identity, take } = staleLock(claim);
    await take();
    expect(isRunning(identity)).toBe(true);
  });
});
