import type { Command } from 'commander';
import { fields, print, table } from '../output.ts';
import { readInput } from '../read-input.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

interface DataSource {
  name: string;
  address: string | null;
  takesTenants: boolean;
  tenants: number;
  status: string;
  problem: string | null;
}

const URL_HELP = 'with no URL, it is read from standard input, which keeps the password out of the process list';

export function addDataSourceCommands(program: Command): void {
  const datasource = program.command('datasource').description('manage the PostgreSQL servers that hold tenants');

  platformCommand(datasource, 'list', 'list datasources').action(async (options: PlatformOptions) => {
    const all = await new PlatformClient(options).list<DataSource>('/control/datasources');
    print(options, all, (rows) => table(rows, ['name', 'address', 'takesTenants', 'tenants', 'status', 'problem']));
  });

  platformCommand(datasource, 'add <name> [postgres-url]', `add a server; ${URL_HELP}`).action(
    async (name: string, url: string | undefined, options: PlatformOptions) => {
      const client = new PlatformClient(options);
      const body = { name, url: url ?? (await readInput('the URL')) };
      print(options, await client.call<DataSource>('POST', '/control/datasources', { body }), fields);
    },
  );

  platformCommand(datasource, 'change <name> [postgres-url]', `change the user or password; ${URL_HELP}`).action(
    async (name: string, url: string | undefined, options: PlatformOptions) => {
      const client = new PlatformClient(options);
      const body = { url: url ?? (await readInput('the URL')) };
      print(options, await client.call<DataSource>('PUT', path`/control/datasources/${name}`, { body }), fields);
    },
  );

  platformCommand(datasource, 'remove <name>', 'remove a server that has no tenants').action(
    async (name: string, options: PlatformOptions) => {
      await new PlatformClient(options).call('DELETE', path`/control/datasources/${name}`);
      print(options, { removed: name }, () => `${name} is removed.`);
    },
  );
}
