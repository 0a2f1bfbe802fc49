import { pathToFileURL } from 'node:url';
import { it } from 'vitest';
import { projectIn } from '../../manual/test/support/project.ts';
import { expectMainJobToRun, INSTALL, useConsumer } from './consumer.ts';

const consumer = useConsumer();

it('installs the last commit from a git URL, and runs the platform and the example', { timeout: 900_000 }, async () => {
  const commit = (await projectIn('.').run('git rev-parse HEAD')).trim();
  await consumer.run(`${INSTALL} "git+${pathToFileURL('.').href}#${commit}"`);
  await expectMainJobToRun(consumer);
});
