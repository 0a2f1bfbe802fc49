import { formatFiles, type Tree } from '@nx/devkit';
import { parseFields } from './fields.ts';
import { parseIdentifier } from './names.ts';
import { addToSetup, findApp } from './workspace/app.ts';
import { writeTemplate } from './workspace/write-template.ts';

export default async function aggregate(
  tree: Tree,
  options: { name: string; context: string; fields: string },
): Promise<void> {
  const app = findApp(tree, options.context);
  const name = parseIdentifier(options.name, 'an aggregate');
  writeTemplate(tree, 'aggregate', app.root, { ...name, ...parseFields(options.fields) });
  addToSetup(tree, app, `serve${name.pascal}`, `./${name.kebab}/serve-${name.kebab}.ts`);
  await formatFiles(tree);
}
