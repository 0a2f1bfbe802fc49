import { mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { createTree } from '@nx/devkit/testing';
import { createTestPlatform } from 'leasehold/testing';
import openapiTypescript, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { expect, onTestFinished, test, vi } from 'vitest';
import aggregate from '../src/aggregate.ts';
import context from '../src/context.ts';
import saga from '../src/saga.ts';
import { drive } from './support/generated-client.ts';

/** Writes a project with a saga and an aggregate, which has this checkout as its `leasehold`. */
async function generateInto(folder: string): Promise<void> {
  // The formatter would take its settings from outside the tree.
  vi.stubEnv('NX_SKIP_FORMAT', 'true');
  onTestFinished(() => void vi.unstubAllEnvs());
  const tree = createTree();
  tree.write('package.json', '{ "type": "module" }');
  const fields = 'title:text,price:money,dueOn:date:optional';
  await context(tree, { name: 'desk', model: 'visit', fields });
  await saga(tree, { context: 'desk', name: 'plan-visit', steps: 'book,charge', fields });
  await aggregate(tree, { context: 'desk', name: 'job', fields });
  tree.write('apps/desk/src/migrations/index.ts', `export const migrations = 'from-entities';`);

  for (const { path, content } of tree.listChanges()) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    if (content) await writeFile(join(folder, path), content);
  }
  await mkdir(join(folder, 'node_modules'));
  await symlink(resolve(), join(folder, 'node_modules/leasehold'));
  for (const name of ['typebox', 'openapi-fetch']) {
    await symlink(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
}

test('openapi-typescript types the generated routes of a saga and an aggregate', { timeout: 180_000 }, async () => {
  const folder = await mkdtemp(join(tmpdir(), 'leasehold-generated-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await generateInto(folder);
  const platform = await createTestPlatform();
  onTestFinished(() => platform.close(), 120_000);
  const service = await platform.start((await import(join(folder, 'apps/desk/src/service.ts'))).default);
  await service.tenancy.tenants.provision({ id: 'acme', isolation: 'column' });

  const document = (await service.app.inject('/openapi.json')).body;
  await writeFile(join(folder, 'api.d.ts'), astToString(await openapiTypescript(document, { silent: true })));
  const client = join(folder, 'client.ts');
  await writeFile(client, await readFile(new URL('support/generated-client.ts', import.meta.url)));
  const program = ts.createProgram([client], { strict: true, types: [], module: ts.ModuleKind.NodeNext });
  const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(client));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))).toEqual([]);

  const token = await platform.token({ subject: 'ann', roles: ['admin'], tenant: 'acme' });
  const { progress, ...answers } = await drive(service.url, token);
  expect(answers).toEqual({ refusal: 'request-invalid', job: ['closed', '9.50'] });
  await expect.poll(progress, { timeout: 120_000 }).toEqual({ status: 'completed', reason: undefined });
});
