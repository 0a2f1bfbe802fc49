import type { Command } from 'commander';
import { fields, print, table } from '../output.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

type Options = PlatformOptions & { tenant?: string };

interface Schedule {
  name: string;
  cron: string | null;
  everyMs: number | null;
  timeZone: string | null;
  paused: boolean;
  pausedForTenant?: boolean;
  lastRunAt: string | null;
  nextRunAt: string | null;
  failureCount: number;
  failures: Record<'id' | 'tenant' | 'state' | 'since' | 'reason', string>[];
}

const DECISIONS = [
  ['run', 'run it once more, now', 'is about to run'],
  ['pause', 'start no occurrence until it is resumed', 'is paused'],
  ['resume', 'end a pause', 'is resumed'],
] as const;

/** Adds `leasehold schedule`. */
export function addScheduleCommands(program: Command): void {
  const schedule = program.command('schedule').description("inspect, run and pause a service's schedules");
  const command = (usage: string, description: string) =>
    platformCommand(schedule, usage, description).option('--tenant <id>', 'for this tenant alone, and not for all');

  command('list <service>', 'list schedules, with their last and next runs').action(
    async (service: string, options: Options) => {
      const query = { tenant: options.tenant };
      const items = await new PlatformClient(options).list<Schedule>(path`/${service}/ops/schedules`, query);
      const columns = ['name', 'when', 'timeZone', 'paused', 'lastRunAt', 'nextRunAt', 'failures'] as const;
      print(options, items, () => table(items.map(summaryOf), columns));
    },
  );

  command('get <service> <name>', 'show one schedule and its latest failures').action(
    async (service: string, name: string, options: Options) => {
      const route = path`/${service}/ops/schedules/${name}`;
      const found = await new PlatformClient(options).call<Schedule>('GET', route, {
        query: { tenant: options.tenant },
      });
      print(options, found, ({ failures, ...rest }) =>
        [fields(rest), 'Failures:', table(failures, ['id', 'tenant', 'state', 'since', 'reason'])].join('\n\n'),
      );
    },
  );

  for (const [decision, description, outcome] of DECISIONS) {
    command(`${decision} <service> <name>`, description).action(
      async (service: string, name: string, options: Options) => {
        const { tenant } = options;
        const route = path`/${service}/ops/schedules/${name}/${decision}`;
        const after = await new PlatformClient(options).call<Schedule>('POST', route, { query: { tenant } });
        const still = decision === 'resume' && after.paused ? ' It is still paused for all tenants.' : '';
        print(options, after, () => `${name} ${outcome}${tenant ? ` for ${tenant}` : ''}.${still}`);
      },
    );
  }
}

function summaryOf(schedule: Schedule) {
  const { cron, everyMs, timeZone, paused, pausedForTenant, failureCount } = schedule;
  return {
    ...schedule,
    when: cron ?? `every ${everyMs! / 1000}s`,
    timeZone: timeZone ?? "each tenant's",
    paused: paused || pausedForTenant ? 'yes' : 'no',
    failures: failureCount,
  };
}
