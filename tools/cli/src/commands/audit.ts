import type { Command } from 'commander';
import { wholeNumber } from '../arguments.ts';
import { print, table } from '../output.ts';
import { PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

type Entry = Record<'at' | 'actor' | 'action' | 'target' | 'details', unknown>;

export function addAuditCommand(program: Command): void {
  platformCommand(program, 'audit', 'list who changed what in control, newest first')
    .option('--target <target>', 'such as tenant/acme or setting/flow')
    .option('--actor <name>', 'only the changes of this operator')
    .option('--action <action>', 'such as tenant.delete or setting.set')
    .option('--limit <count>', 'at most this many', wholeNumber, 50)
    .action(async (options: PlatformOptions & { target?: string; actor?: string; action?: string; limit: number }) => {
      const { target, actor, action, limit } = options;
      const entries = await new PlatformClient(options).list<Entry>('/control/audit', { target, actor, action }, limit);
      print(options, entries, (rows) => table(rows, ['at', 'actor', 'action', 'target', 'details']));
    });
}
