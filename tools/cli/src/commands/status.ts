import type { Command } from 'commander';
import { print, table } from '../output.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

interface Instance {
  service: string;
  url: string;
  weight: number;
  report: { ready: boolean; problems: string[] } | null;
}

interface Row {
  service: string;
  url: string | null;
  weight: number | null;
  ready: boolean;
  problems: string | null;
}

export function addStatusCommands(program: Command): void {
  platformCommand(program, 'status', 'list instances and their problems; fails if a service has none ready').action(
    async (options: PlatformOptions) => {
      const client = new PlatformClient(options);
      const instances = Map.groupBy(await client.list<Instance>('/control/instances'), ({ service }) => service);
      const services = await client.list<{ name: string }>('/control/services');
      const rowsOfEach = services.map(({ name }) => instances.get(name)?.map(toRow) ?? [absent(name)]);
      print(options, rowsOfEach.flat(), (rows) => table(rows, ['service', 'url', 'weight', 'ready', 'problems']));
      if (!rowsOfEach.every((rows) => rows.some(({ ready }) => ready))) process.exitCode = 1;
    },
  );

  const service = program.command('service').description('manage the services that take part in tenants');
  platformCommand(service, 'forget <name>', 'stop waiting for a retired service; its databases stay').action(
    async (name: string, options: PlatformOptions) => {
      await new PlatformClient(options).call('DELETE', path`/control/services/${name}`);
      print(options, { forgotten: name }, () => `${name} is forgotten.`);
    },
  );
}

function toRow({ service, url, weight, report }: Instance): Row {
  return { service, url, weight, ready: report?.ready ?? false, problems: report?.problems.join(' ') || null };
}

function absent(service: string): Row {
  return { service, url: null, weight: null, ready: false, problems: 'No instance is registered.' };
}
