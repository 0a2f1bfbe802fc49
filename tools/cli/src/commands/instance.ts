import type { Command } from 'commander';
import { wholeNumber } from '../arguments.ts';
import { cliError } from '../errors.ts';
import { print, table } from '../output.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

interface Instance {
  id: string;
  service: string;
  url: string;
  zone?: string;
  weight: number;
}

/** `leasehold instance`. */
export function addInstanceCommands(program: Command): void {
  const instance = program.command('instance').description('see the running instances, and share out their requests');

  platformCommand(instance, 'list', 'list the instances, with their zones and weights').action(
    async (options: PlatformOptions) => {
      const instances = await new PlatformClient(options).list<Instance>('/control/instances');
      print(options, instances, (rows) => table(rows, ['service', 'id', 'url', 'zone', 'weight']));
    },
  );

  platformCommand(instance, 'weight', "change an instance's share of the requests, until it stops")
    .argument('<instance>', 'its id or its URL')
    .argument('<weight>', 'from 0, which means no requests, to 1000', wholeNumber)
    .action(async (name: string, weight: number, options: PlatformOptions) => {
      const client = new PlatformClient(options);
      const instances = await client.list<Instance>('/control/instances');
      const found = instances.find(({ id, url }) => [id, plain(url)].includes(plain(name)));
      if (!found)
        throw cliError('cli-usage', `No instance has the id or URL "${name}". See \`leasehold instance list\`.`);
      const { id, service, url } = found;
      await client.call('PUT', path`/control/instances/${id}/weight`, { body: { weight } });
      print(options, { id, service, url, weight }, () => `${service} at ${url} has the weight ${weight}.`);
    });
}

function plain(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/^https?:\/\/|\/$/g, '');
}
