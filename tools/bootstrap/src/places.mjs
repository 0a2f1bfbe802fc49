import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const packageRoot = fileURLToPath(new URL('../../..', import.meta.url));

/** False in an installed package, which ships `dist` in place of the TypeScript. */
export const isCheckout = existsSync(join(packageRoot, 'tsconfig.base.json'));

export const toolchain = resolve(
  process.env.LEASEHOLD_TOOLCHAIN_DIR || join(isCheckout ? packageRoot : process.cwd(), '.toolchain'),
);

export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

export const packageList = readJson(join(packageRoot, 'infra/toolchain.json'));
