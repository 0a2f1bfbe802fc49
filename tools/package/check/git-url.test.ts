import { pathToFileURL } from 'node:url';
import { afterAll, it } from 'vitest';
import { createConsumer, expectMainJobToRun, run } from './consumer.ts';

const { folder, install, remove } = createConsumer();
afterAll(remove);

it('installs the last commit from a git URL, and runs the platform and the example', { timeout: 900_000 }, async () => {
  const commit = (await run('.', 'git', 'rev-parse', 'HEAD')).trim();
  await install(`git+${pathToFileURL('.').href}#${commit}`);
  await expectMainJobToRun(folder);
});
