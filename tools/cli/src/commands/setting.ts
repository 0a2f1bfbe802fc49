import type { Command } from 'commander';
import { messageOf, suggest } from 'leasehold/core';
import { wholeNumber } from '../arguments.ts';
import { cliError } from '../errors.ts';
import { print, table } from '../output.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';
import { readInput } from '../read-input.ts';

type LayerOptions = PlatformOptions & { service?: string; profile?: string; plan?: string; tenant?: string };

interface Version {
  name: string;
  version?: number;
  service?: string | null;
  profile?: string | null;
  plan?: string | null;
  tenant?: string | null;
  value: unknown;
  removed?: boolean;
  changedBy?: string;
  changedAt?: string;
}

interface Overview {
  name: string;
  description: string;
  default: unknown;
  values: Version[];
}

const LAYER = ['service', 'profile', 'plan', 'tenant'] as const;

export function addSettingCommands(program: Command): void {
  const setting = program.command('setting').description('read and change live settings');
  const layered = (usage: string, description: string) =>
    platformCommand(setting, usage, `${description}; with no layer named, the shared one`)
      .option('--service <name>', 'only for this service')
      .option('--profile <name>', 'only for instances with this LEASEHOLD_PROFILE')
      .option('--plan <plan>', 'only for the tenants on this plan')
      .option('--tenant <id>', 'only for this tenant');

  platformCommand(setting, 'list', 'list settings: the default, then each layer').action(
    async (options: PlatformOptions) => {
      const all = await new PlatformClient(options).list<Overview>('/control/settings');
      const rows = all.flatMap((one): Version[] => [{ name: one.name, value: one.default }, ...one.values]);
      print(options, all, () => table(rows, ['name', 'version', ...LAYER, 'value']));
    },
  );

  layered('get <name>', "print one layer's value, or else the default, as JSON that `set` takes").action(
    async (name: string, options: LayerOptions) => {
      const all = await new PlatformClient(options).list<Overview>('/control/settings');
      const found = all.find((one) => one.name === name);
      if (!found) {
        const hint = suggest(
          name,
          all.map((one) => one.name),
        );
        throw cliError('cli-usage', `No service declares a setting "${name}".${hint}`);
      }
      const stored = found.values.find((value) => LAYER.every((key) => (value[key] ?? undefined) === options[key]));
      console.log(JSON.stringify(stored ? stored.value : found.default, null, 2));
    },
  );

  layered('set <name> [json]', 'set a value, from standard input if none is given').action(
    async (name: string, json: string | undefined, options: LayerOptions) => {
      const value = parseValue(json ?? (await readInput('the value')));
      await change(options, 'PUT', path`/control/settings/${name}`, { value });
    },
  );

  layered('unset <name>', 'take a value away').action((name: string, options: LayerOptions) =>
    change(options, 'DELETE', path`/control/settings/${name}`),
  );

  platformCommand(setting, 'history <name>', 'list every change, newest first').action(
    async (name: string, options: PlatformOptions) => {
      const versions = await new PlatformClient(options).list<Version>(path`/control/settings/${name}/history`);
      print(options, versions, (rows) =>
        table(rows, ['version', 'changedAt', 'changedBy', ...LAYER, 'removed', 'value']),
      );
    },
  );

  platformCommand(setting, 'rollback <name>', 'bring a past version back')
    .argument('<version>', 'as the history shows it', wholeNumber)
    .option('--before', 'bring back what was there before that version, which may be no value')
    .action((name: string, version: number, options: PlatformOptions & { before?: boolean }) =>
      change(options, 'POST', path`/control/settings/${name}/rollback`, { version, before: options.before }),
    );
}

async function change(options: LayerOptions, method: string, route: string, body?: object): Promise<void> {
  const query = { service: options.service, profile: options.profile, plan: options.plan, tenant: options.tenant };
  const stored = await new PlatformClient(options).call<Version>(method, route, { query, body });
  print(options, stored, () => `${stored.name} is now at version ${stored.version}.`);
}

function parseValue(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw cliError(
      'cli-usage',
      `The value must be JSON, such as 30, true, '"text"' or '{"limit": 5}'. ${messageOf(error)}`,
    );
  }
}
