import { logger, type Tree } from '@nx/devkit';
import { parseName } from '../names.ts';
import { editFile } from './edit-file.ts';

export interface App {
  name: string;
  root: string;
}

export function findApp(tree: Tree, given: string): App {
  const name = parseName(String(given).replace(/^(\.\/)?apps\/|\/$/g, ''), 'a context').kebab;
  const isContext = (folder: string) => tree.exists(`apps/${folder}/src/entities.ts`);
  if (isContext(name)) return { name, root: `apps/${name}` };
  const known = tree.children('apps').filter(isContext);
  const fix = known.length > 0 ? `Choose one of ${known.join(', ')}.` : 'Generate a context first.';
  throw new Error(`There is no context "${name}". ${fix}`);
}

const LAST_IMPORT = /^[^]*^(?:import .*|\} from .*)['"];?\n/m;

/** Imports `name` from `module`, and lets `use` put it to use. In a file that has been reshaped, that is left to its owner. */
function wire(tree: Tree, file: string, name: string, module: string, use: (text: string) => string): void {
  const statement = `import { ${name} } from '${module}';\n`;
  const wired = editFile(tree, file, (text) => {
    if (new RegExp(`^(import \\{[^}]*|export const )\\b${name}\\b`, 'm').test(text)) {
      throw new Error(`${file} already has something named ${name}. Choose another name.`);
    }
    const used = use(text);
    if (used === text) return text;
    return LAST_IMPORT.test(used) ? used.replace(LAST_IMPORT, `$&${statement}`) : `${statement}\n${used}`;
  });
  if (!wired) logger.warn(`Add ${name}, from ${module}, to ${file} yourself: no place for it was found.`);
}

/** Adds `name` to the first array literal that follows `label`. */
export function addToList(tree: Tree, file: string, label: string, name: string, module: string): void {
  const list = new RegExp(`(${label} \\[)((?:[^[\\]]|\\[[^[\\]]*\\])*?),?\\s*\\]`);
  wire(tree, file, name, module, (text) =>
    text.replace(list, (_, start: string, items: string) => `${start}${items.trim() && `${items}, `}${name}]`),
  );
}

const SETUP = /^( *)(async setup\(context\) \{)(?:\}|([^]*?)\n\1\})/m;

/** Makes the service's `setup` end with a call of the function `name`. */
export function addToSetup(tree: Tree, app: App, name: string, module: string, { awaited = false } = {}): void {
  const call = `${awaited ? 'await ' : ''}${name}(context);`;
  wire(tree, `${app.root}/src/service.ts`, name, module, (text) => text.replace(SETUP, `$1$2$3\n$1  ${call}\n$1}`));
}
