import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runQuietly } from './children.mjs';
import { installFolder, isInstalled } from './install-once.mjs';
import { packageList, toolchain } from './places.mjs';
import { onPath } from './programs.mjs';
import { SetupError } from './report.mjs';

const sourceOf = (name) => JSON.stringify(packageList.debian[name]);

export const isUnpackedFromDebian = (name) => isInstalled(name, sourceOf(name));

/** Fetches a package and those that it needs and the system lacks, with lists of our own, which takes no root. */
async function download(name, work) {
  for (const folder of ['lists', 'archives']) mkdirSync(join(work, folder, 'partial'), { recursive: true });
  const settings = [`Dir::State::Lists=${join(work, 'lists')}`, `Dir::Cache=${work}`, 'Debug::NoLocking=true'];
  const aptGet = (...args) =>
    runQuietly('apt-get', [...settings.flatMap((setting) => ['-o', setting]), '-qy', ...args]);
  await aptGet('update');
  await aptGet('install', '--download-only', '--reinstall', '--no-install-recommends', name);
  const archives = join(work, 'archives');
  return readdirSync(archives)
    .filter((file) => file.endsWith('.deb'))
    .map((file) => join(archives, file));
}

const FONTS = `<fontconfig>
  <dir prefix="relative">usr/share/fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;

const launcher = (path) => `#!/bin/sh
root="\${0%/*}/../root"
for folder in "$root"/lib/*-linux-* "$root"/usr/lib/*-linux-* "$root"/usr/lib/*-linux-*/pulseaudio; do
  LD_LIBRARY_PATH="$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
export LD_LIBRARY_PATH
[ -d /etc/fonts ] || export FONTCONFIG_FILE="$root/fonts.conf"
exec "$root/${path}" "$@"
`;

/** Unpacks and does not install: the system stays as it is, and none of its services starts. */
export async function unpackFromDebian(name) {
  if (!onPath('apt-get')) throw new SetupError('On Debian, it would be fetched for you.');
  const { package: debianName, path } = packageList.debian[name];
  await installFolder(`Unpacking Debian's ${debianName} into ${toolchain}`, name, sourceOf(name), async (folder) => {
    const [work, root, bin] = ['apt', 'root', 'bin'].map((part) => join(folder, part));
    for (const archive of await download(debianName, work)) await runQuietly('dpkg-deb', ['-x', archive, root]);
    rmSync(work, { recursive: true });
    if (!existsSync(join(root, path))) throw new SetupError(`This system's package ${debianName} holds no /${path}.`);
    writeFileSync(join(root, 'fonts.conf'), FONTS);
    mkdirSync(bin);
    writeFileSync(join(bin, name), launcher(path), { mode: 0o755 });
  });
}
