import { execFile } from 'node:child_process';
import { chown } from 'node:fs/promises';
import { promisify } from 'node:util';
import { testingError } from '../../errors.ts';

export interface Launch {
  command: string;
  args: string[];
  uid?: number;
  gid?: number;
}

const NOBODY = 65_534;

function asNobody(command: string, args: string[]): Launch {
  return { command, args, uid: NOBODY, gid: NOBODY };
}

function asNobodyWith(capability: string): typeof asNobody {
  const identity = [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups', '--securebits=+no_setuid_fixup'];
  const capabilities = [`--inh-caps=+${capability}`, `--ambient-caps=+${capability}`];
  return (command, args) => ({ command: 'setpriv', args: [...identity, ...capabilities, '--', command, ...args] });
}

// The least privilege that works. Under a folder such as /root, `nobody` needs a capability to reach the program and
// its data, and containers withhold the read-only one.
const WAYS = [asNobody, asNobodyWith('dac_read_search'), asNobodyWith('dac_override')];

/** Servers refuse to run as root. For root, this gives `folder` to `nobody` and returns how to run `command` as that user. */
export async function withoutRoot(command: string, args: string[], folder: string): Promise<Launch> {
  if (process.getuid?.() !== 0) return { command, args };
  await chown(folder, NOBODY, NOBODY);
  for (const way of WAYS) {
    const probe = way('/bin/sh', ['-c', 'test -x "$0" && test -w "$1"', command, folder]);
    const works = await promisify(execFile)(probe.command, probe.args, {
      uid: probe.uid,
      gid: probe.gid,
      cwd: '/',
    }).then(
      () => true,
      () => false,
    );
    if (works) return way(command, args);
  }
  throw testingError(
    'server-start-failed',
    `${command} does not run as root, and the user "nobody" cannot reach it or ${folder}. Run as an ordinary user, install setpriv (util-linux), or set LEASEHOLD_DATA_DIR and LEASEHOLD_TOOLCHAIN_DIR to folders that every user may enter.`,
  );
}
