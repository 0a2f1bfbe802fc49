import { cpSync, mkdtempSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

const LEFT_OUT = /^(\.git|\.nx|\.data|\.toolchain|node_modules|dist|secrets)$/;

/** The working tree in a temporary folder, which shares the installed packages. */
export function copyCheckout(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'leasehold copy ')));
  const filter = (path: string) => !LEFT_OUT.test(basename(path));
  for (const name of readdirSync('.').filter(filter)) cpSync(name, join(folder, name), { recursive: true, filter });
  symlinkSync(realpathSync('node_modules'), join(folder, 'node_modules'));
  return folder;
}
