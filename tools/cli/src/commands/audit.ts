import type { Command } from 'commander';
import { wholeNumber } from '../arguments.ts';
import { print, table } from '../output.ts';
import { PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

type Entry = Record<'at' | 'actor' | 'action' | 'target' | 'details', unknown>;
type Filters = Partial<Record<'target' | 'actor' | 'action' | 'search' | 'tenant' | 'from' | 'to', string>>;

export function addAuditCommand(program: Command): void {
  platformCommand(program, 'audit', 'list who changed what in control, newest first')
    .option('--target <target>', 'such as tenant/acme or setting/flow')
    .option('--actor <name>', 'only the changes of this operator')
    .option('--action <action>', 'such as tenant.delete, or several with commas between them')
    .option('--search <text>', 'a part of any name or detail, in any letter case')
    .option('--tenant <id>', 'all that is about this tenant, its settings included')
    .option('--from <when>', 'a day in UTC, such as 2030-01-31, or an instant')
    .option('--to <when>', 'up to the end of that day, or before that instant')
    .option('--limit <count>', 'at most this many', wholeNumber, 50)
    .action(async (options: PlatformOptions & Filters & { limit: number }) => {
      const { target, actor, action, search, tenant, from, to, limit } = options;
      const query = { target, actor, action, search, tenant, from, to };
      const entries = await new PlatformClient(options).list<Entry>('/control/audit', query, limit);
      print(options, entries, (rows) => table(rows, ['at', 'actor', 'action', 'target', 'details']));
    });
}
