import type { Command } from 'commander';
import type { ParkedMessage, ParkedMessageDetail } from 'leasehold/messaging';
import { wholeNumber } from '../arguments.ts';
import { cliError } from '../errors.ts';
import { fields, print, table } from '../output.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

type Options = PlatformOptions & {
  tenant?: string;
  subscription?: string;
  state?: string;
  limit?: number;
  yes?: boolean;
};

export function addParkedCommands(program: Command): void {
  const parked = program.command('parked').description("inspect, replay and discard a service's parked messages");

  platformCommand(parked, 'list <service>', 'list parked messages, oldest first')
    .option('--tenant <id>', "only this tenant's")
    .option('--subscription <name>', "only this subscription's")
    .option('--state <state>', 'parked (the default), retrying or waiting')
    .option('--limit <count>', 'at most this many', wholeNumber, 50)
    .action(async (service: string, options: Options) => {
      const { tenant, subscription, state, limit } = options;
      const route = path`/${service}/ops/parked`;
      const messages = await new PlatformClient(options).list<ParkedMessage>(
        route,
        { tenant, subscription, state },
        limit,
      );
      print(options, messages, (rows) => table(rows, ['id', 'tenant', 'type', 'since', 'reason']));
    });

  platformCommand(parked, 'get <service> <id>', 'show the reason, headers and payload').action(
    async (service: string, id: string, options: Options) => {
      const route = path`/${service}/ops/parked/${id}`;
      print(options, await new PlatformClient(options).call<ParkedMessageDetail>('GET', route), fields);
    },
  );

  platformCommand(parked, 'replay <service> <id>', 'try the message again').action(
    async (service: string, id: string, options: Options) => {
      await new PlatformClient(options).call('POST', path`/${service}/ops/parked/${id}/replay`);
      print(options, { replayed: id }, () => `${id} is being tried again.`);
    },
  );

  platformCommand(parked, 'discard <service> <id>', 'drop the message for good')
    .option('--yes', 'confirm that the message is to be lost')
    .action(async (service: string, id: string, options: Options) => {
      if (!options.yes) throw cliError('cli-usage', 'A discarded message cannot be brought back. Add --yes to go on.');
      await new PlatformClient(options).call('DELETE', path`/${service}/ops/parked/${id}`);
      print(options, { discarded: id }, () => `${id} is discarded.`);
    });
}
