import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export const pathFolders = () => (process.env.PATH ?? '').split(delimiter).filter(Boolean);

export function putFirstOnPath(folder) {
  process.env.PATH = [folder, ...pathFolders()].join(delimiter);
}

/** The `bin` of each folder in `parent` whose name starts with `prefix`, the highest version first. */
export function binFoldersIn(parent, prefix = '') {
  const names = existsSync(parent) ? readdirSync(parent).filter((name) => name.startsWith(prefix)) : [];
  return names.sort((a, b) => b.localeCompare(a, 'en', { numeric: true })).map((name) => join(parent, name, 'bin'));
}

export function onPath(name, folders = pathFolders()) {
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** What a program prints, or undefined if it does not run or fails. */
export function outputOf(command, args) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', timeout: 60_000 });
  return status === 0 ? stdout + stderr : undefined;
}

/** The real folder of the first installation that is complete, runs and is new enough. */
export function findInstallation({ programs, versionFlag, version, minimum }, folders) {
  const [main] = programs;
  return folders
    .filter((folder) => existsSync(join(folder, main)))
    .map((folder) => dirname(realpathSync(join(folder, main))))
    .filter((folder) => programs.every((name) => existsSync(join(folder, name))))
    .find((folder) => Number(version.exec(outputOf(join(folder, main), [versionFlag]) ?? '')?.[1]) >= minimum);
}
