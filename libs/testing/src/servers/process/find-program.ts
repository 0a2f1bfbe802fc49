import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { testingError } from '../../errors.ts';

/** The nearest `.toolchain` at or above the working folder. Another user's is passed over: it holds programs to run. */
export function toolchainFolder(): string {
  if (process.env.LEASEHOLD_TOOLCHAIN_DIR) return resolve(process.env.LEASEHOLD_TOOLCHAIN_DIR);
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder)) {
    const owner = statSync(join(folder, '.toolchain'), { throwIfNoEntry: false })?.uid;
    if (owner === 0 || (owner !== undefined && owner === process.getuid?.())) return join(folder, '.toolchain');
  }
  return resolve('.toolchain');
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
    ...binFoldersIn(toolchainFolder()),
    ...binFoldersIn('/usr/lib/postgresql'),
    '/usr/sbin',
  ];
  return folders.map((folder) => resolve(folder, name)).filter(isProgram);
}

export function missingProgram(what: string): Error {
  return testingError(
    'program-missing',
    `${what} was found neither on PATH nor in ${toolchainFolder()}. Install it, or let "npm test" (in a checkout of Leasehold) or "npx leasehold setup" do so.`,
  );
}

/** The full path of a program on PATH or in the toolchain folder. Further names are other names of the same program. */
export async function findProgram(name: string, ...otherNames: string[]): Promise<string> {
  const [path] = [name, ...otherNames].flatMap(programsNamed);
  if (path === undefined) throw missingProgram(`The program "${name}"`);
  return path;
}
