import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { projectIn } from '../../manual/test/support/project.ts';
import { expectMainJobToRun, INSTALL, up, useConsumer } from './consumer.ts';

const subpaths = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => path.replace('.', 'leasehold'));

const pinned = (name: keyof typeof manifest.devDependencies) => `"${name}@${manifest.devDependencies[name]}"`;

describe('the tarball', () => {
  const consumer = useConsumer();
  const tarball = `./leasehold-${manifest.version}.tgz`;

  it('installs into an empty project', async () => {
    await projectIn('.').run(`npm pack --pack-destination "${consumer.folder}"`);
    await consumer.run(`${INSTALL} ${tarball}`);
  });

  it('passes publint', async () => {
    expect(await consumer.run(`publint --strict ${tarball}`)).toContain('All good');
  });

  it('passes are-the-types-wrong, as an ES module', async () => {
    expect(await consumer.run(`attw --profile esm-only --format ascii ${tarball}`)).toContain('leasehold/tenancy');
  });

  it('holds the licence, and no tests or keys', async () => {
    const files = (await consumer.run(`tar -tzf ${tarball}`)).split('\n');
    expect(files).toContain('package/LICENSE');
    const shipped = files.filter((file) => !file.endsWith('.template'));
    expect(shipped.filter((file) => /\/(test|secrets|\.data|\.toolchain)\//.test(file))).toEqual([]);
  });

  it('runs the platform and the example with `npx leasehold up`', () => expectMainJobToRun(consumer));

  it('imports every subpath, with its types', async () => {
    const imports = subpaths.map((path, index) => `import * as lib${index} from '${path}';`);
    const program = `${imports.join('\n')}
      import { toMilliseconds } from 'leasehold/core';
      import { p, tenantEntity, type InferEntity } from 'leasehold/tenancy';
      const Item = tenantEntity({ name: 'Item', properties: { stock: p.integer() } });
      type IsNumber<T> = 0 extends 1 & T ? false : T extends number ? true : false;
      export const typed: [IsNumber<InferEntity<typeof Item>['stock']>, IsNumber<ReturnType<typeof toMilliseconds>>] = [true, true];
      console.log([${subpaths.map((_, index) => `lib${index}`).join()}].filter((lib) => Object.keys(lib).length > 0).length);`;
    consumer.write('program.ts', program);

    await consumer.run('tsc --noEmit --strict --module nodenext --types node --skipLibCheck program.ts');
    expect((await consumer.run('node program.ts')).trim()).toBe(String(subpaths.length));
  });

  it("generates a project's own context, and runs it in place of the example", async () => {
    await expect(consumer.run('npx --no leasehold generate context desk')).rejects.toThrow('nx @nx/devkit');
    await consumer.run(`${INSTALL} --save-dev ${pinned('nx')} ${pinned('@nx/devkit')}
      npx --no leasehold generate context desk --model ticket
      npx --no leasehold generate saga escalate --context desk --steps page-someone`);
    await consumer.run('tsc');
    rmSync(join(consumer.folder, '.data'), { recursive: true });

    await up(consumer, '--no-samples');
    const { url, services } = JSON.parse(readFileSync(join(consumer.folder, '.data/stack.json'), 'utf8'));
    expect(Object.keys(services).sort()).toEqual(['control', 'desk', 'gateway']);
    const { paths } = await (await fetch(`${url}/desk/openapi.json`)).json();
    expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/admin/tickets', '/escalate']));
  });
});
