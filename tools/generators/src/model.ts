import { formatFiles, type GeneratorCallback, type Tree } from '@nx/devkit';
import { parseFields } from './fields.ts';
import { parseIdentifier, type Name } from './names.ts';
import { addToList, addToSetup, findApp, type App } from './workspace/app.ts';
import { createMigration } from './workspace/create-migration.ts';
import { writeTemplate } from './workspace/write-template.ts';

export function addModel(tree: Tree, app: App, given: string, fields: string): Name {
  const name = parseIdentifier(given, 'a model');
  const module = `./models/${name.kebab}.ts`;
  const group = `${app.root}/src/serve-models.ts`;
  if (!tree.exists(group)) addToSetup(tree, app, 'serveModels', './serve-models.ts', { awaited: true });
  writeTemplate(tree, 'models', app.root, {}, { once: true });
  writeTemplate(tree, 'model', app.root, { ...name, ...parseFields(fields, { keys: true }) });
  addToList(tree, `${app.root}/src/entities.ts`, 'const entities =', name.pascal, module);
  addToList(tree, group, 'models:', name.pascal, module);
  return name;
}

export default async function model(
  tree: Tree,
  options: { name: string; context: string; fields: string },
): Promise<GeneratorCallback> {
  const app = findApp(tree, options.context);
  const name = addModel(tree, app, options.name, options.fields);
  await formatFiles(tree);
  return createMigration(tree, app, `add-${name.kebab}`);
}
