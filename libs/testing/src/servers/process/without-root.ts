import { execFile } from 'node:child_process';
import { chown, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { testingError } from '../../errors.ts';

export interface Launch {
  command: string;
  args: string[];
  uid?: number;
  gid?: number;
}

const NOBODY = { uid: 65_534, gid: 65_534 };

type Way = (command: string, args: string[], user: typeof NOBODY) => Launch;

const plainly: Way = (command, args, { uid, gid }) => ({ command, args, uid, gid });

function keeping(capability: string): Way {
  const flags = [
    '--clear-groups',
    '--securebits=+no_setuid_fixup',
    `--inh-caps=+${capability}`,
    `--ambient-caps=+${capability}`,
  ];
  return (command, args, { uid, gid }) => ({
    command: 'setpriv',
    args: [`--reuid=${uid}`, `--regid=${gid}`, ...flags, '--', command, ...args],
  });
}

// The least privilege that works. Under a folder such as /root, another user needs a capability to reach the program
// and its data, and containers withhold the read-only one.
const WAYS = [plainly, keeping('dac_read_search'), keeping('dac_override')];

/** Servers refuse root. For root, this returns how to run `command` as the owner of `folder`: `nobody`, if root owned it. */
export async function withoutRoot(command: string, args: string[], folder: string): Promise<Launch> {
  if (process.getuid?.() !== 0) return { command, args };
  if ((await stat(folder)).uid === 0) await chown(folder, NOBODY.uid, NOBODY.gid);
  const user = await stat(folder);
  for (const way of WAYS) {
    const probe = way('/bin/sh', ['-c', 'test -x "$0" && test -w "$1"', command, folder], user);
    const works = await promisify(execFile)(probe.command, probe.args, {
      uid: probe.uid,
      gid: probe.gid,
      cwd: '/',
    }).then(
      () => true,
      () => false,
    );
    if (works) return way(command, args, user);
  }
  throw testingError(
    'server-start-failed',
    `${command} does not run as root, and other users cannot reach it or ${folder}. Run as an ordinary user, install setpriv (util-linux), or set LEASEHOLD_DATA_DIR and LEASEHOLD_TOOLCHAIN_DIR to folders that every user may enter.`,
  );
}
