import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { createConsumer, expectMainJobToRun, run } from './consumer.ts';

const subpaths = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => path.replace('.', 'leasehold'));

describe('the tarball, installed into an empty project', () => {
  const { folder, install, remove } = createConsumer();
  const tarball = join(folder, `leasehold-${manifest.version}.tgz`);

  beforeAll(async () => {
    await run('.', 'npm', 'pack', '--pack-destination', folder);
    await install(tarball, `@types/node@${manifest.devDependencies['@types/node']}`);
  });
  afterAll(remove);

  it('passes publint', async () => {
    expect(await run('.', 'publint', '--strict', tarball)).toContain('All good');
  });

  it('passes are-the-types-wrong, as an ES module', async () => {
    expect(await run('.', 'attw', '--profile', 'esm-only', '--format', 'ascii', tarball)).toContain(
      'leasehold/tenancy',
    );
  });

  it('holds the licence, and no tests or keys', async () => {
    const files = (await run('.', 'tar', '-tzf', tarball)).split('\n');
    expect(files).toContain('package/LICENSE');
    expect(files.filter((file) => /\/(test|secrets|\.data|\.toolchain)\//.test(file))).toEqual([]);
  });

  it('imports every subpath, with its types', async () => {
    const imports = subpaths.map((path, index) => `import * as lib${index} from '${path}';`);
    const program = `${imports.join('\n')}
      import { toMilliseconds } from 'leasehold/core';
      import { p, tenantEntity, type InferEntity } from 'leasehold/tenancy';
      const Item = tenantEntity({ name: 'Item', properties: { stock: p.integer() } });
      type IsNumber<T> = 0 extends 1 & T ? false : T extends number ? true : false;
      export const typed: [IsNumber<InferEntity<typeof Item>['stock']>, IsNumber<ReturnType<typeof toMilliseconds>>] = [true, true];
      console.log([${subpaths.map((_, index) => `lib${index}`).join()}].filter((lib) => Object.keys(lib).length > 0).length);`;
    writeFileSync(join(folder, 'program.ts'), program);

    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', '--skipLibCheck', 'program.ts'];
    await run(folder, resolve('node_modules/.bin/tsc'), ...flags);
    expect(await run(folder, 'node', 'program.ts')).toContain(String(subpaths.length));
  });

  it('runs the platform and the example with `npx leasehold up`', () => expectMainJobToRun(folder));
});
