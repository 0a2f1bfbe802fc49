import { runQuietly } from './children.mjs';
import { installFolder, isInstalled } from './install-once.mjs';
import { packageList, toolchain } from './places.mjs';
import { onPath } from './programs.mjs';
import { SetupError } from './report.mjs';

const packages = packageList['conda-forge'];

export const isInstalledFromConda = (name) => isInstalled(name, packages[name]);

export async function installFromConda(name) {
  // A shell that has been set up for one of them has only a function of that name, and the path in a variable.
  const installer =
    onPath('micromamba') ?? process.env.MAMBA_EXE ?? onPath('mamba') ?? onPath('conda') ?? process.env.CONDA_EXE;
  if (!installer) throw new SetupError('With micromamba, mamba or conda on PATH, it would be installed for you.');
  await installFolder(
    `Installing ${packages[name]} from conda-forge into ${toolchain}`,
    name,
    packages[name],
    (folder) =>
      runQuietly(installer, [
        'create',
        '-qy',
        '-p',
        folder,
        '--override-channels',
        '-c',
        'conda-forge',
        packages[name],
      ]),
  );
}
