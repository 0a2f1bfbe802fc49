import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { projectIn } from '../../manual/test/support/project.ts';

type Project = ReturnType<typeof projectIn>;

export const INSTALL = 'npm install --no-audit --prefer-offline';
export const TARBALL = `./leasehold-${manifest.version}.tgz`;

/** Someone else's empty project, for the tests of one file. */
export function useConsumer(): Project {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'their project ')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const project = projectIn(folder, {
    LEASEHOLD_PORT: '0',
    LEASEHOLD_DATA_DIR: undefined,
    LEASEHOLD_POSTGRES_URL: undefined,
    LEASEHOLD_KAFKA_BROKERS: undefined,
  });
  project.write('package.json', '{ "private": true, "type": "module" }');
  return project;
}

export async function installTarball(project: Project): Promise<void> {
  await projectIn('.').run(`npm pack --pack-destination "${project.folder}"`);
  await project.run(`${INSTALL} ${TARBALL}`);
}

export const up = (project: Project, options = '') => project.start(`npx --no leasehold up ${options}`, /^curl .*\n/m);

export async function expectMainJobToRun(project: Project): Promise<void> {
  const { output, interrupt } = await up(project);
  expect(output()).toContain('confirmed, 37.50 charged');
  expect(output()).toContain('rejected (insufficient-funds)');
  const catalogue = await project.run(/^curl .*/m.exec(output())![0]);
  expect(JSON.parse(catalogue).items).toHaveLength(4);
  const page = await fetch(/http:\S+\/console/.exec(output())![0]);
  expect(await page.text()).toContain('<script');

  await interrupt();
  expect(output()).toContain('Stopped');
  expect(existsSync(join(project.folder, '.data/stack.json'))).toBe(false);
}
