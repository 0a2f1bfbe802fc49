import { dataSourceError } from '../errors.ts';

export async function importOptional<Module>(name: string, load: () => Promise<Module>): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    if ((cause as { code?: string }).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw dataSourceError('engine-unsupported', `MySQL needs an optional package. Run: npm install ${name}`, { cause });
  }
}
