import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { testingError } from '../../errors.ts';

/** Where the bootstrap installs: each `.toolchain` at or above the working folder, the nearest first. */
export function toolchainFolders(): string[] {
  const folders = process.env.LEASEHOLD_TOOLCHAIN_DIR ? [resolve(process.env.LEASEHOLD_TOOLCHAIN_DIR)] : [];
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder)) {
    const toolchain = join(folder, '.toolchain');
    // Another user's is passed over, because we would run its programs.
    if (existsSync(toolchain) && [0, process.getuid?.()].includes(statSync(toolchain).uid)) folders.push(toolchain);
  }
  return folders;
}

function binFoldersIn(parent: string): string[] {
  if (!existsSync(parent)) return [];
  const newestFirst = readdirSync(parent).sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  return newestFirst.map((name) => join(parent, name, 'bin'));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Every installed program of this name, the preferred one first. */
export function programsNamed(name: string): string[] {
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter).filter(Boolean),
    ...toolchainFolders().flatMap(binFoldersIn),
    ...binFoldersIn('/usr/lib/postgresql'),
    '/usr/sbin',
  ];
  return folders.map((folder) => resolve(folder, name)).filter(isProgram);
}

export function missingProgram(what: string): Error {
  return testingError(
    'program-missing',
    `${what} was found neither on PATH nor in a .toolchain folder. Install it, or let "npm test" (in a checkout of Leasehold) or "npx leasehold setup" do so.`,
  );
}

/** The full path of a program on PATH or in the toolchain folder. Further names are other names of the same program. */
export async function findProgram(name: string, ...otherNames: string[]): Promise<string> {
  const [path] = [name, ...otherNames].flatMap(programsNamed);
  if (path === undefined) throw missingProgram(`The program "${name}"`);
  return path;
}
