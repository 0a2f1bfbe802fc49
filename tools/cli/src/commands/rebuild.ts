import { Option, type Command } from 'commander';
import { messageOf } from 'leasehold/core';
import type { EventStore } from 'leasehold/events';
import { commaList } from '../arguments.ts';
import { cliError } from '../errors.ts';
import { print, table, type OutputOptions } from '../output.ts';
import { progressBar } from '../progress-bar.ts';
import { serviceOption, withService, type OpenedService, type ServiceOptions } from '../with-service.ts';

interface RebuildOptions extends ServiceOptions, OutputOptions {
  tenants?: string[];
  all?: boolean;
  from?: string;
  restart?: boolean;
  cancel?: boolean;
  status?: boolean;
}

interface Outcome {
  tenant: string;
  projection: string;
  state: 'rebuilt' | 'interrupted' | 'cancelled' | 'failed' | 'rebuilding' | 'live';
  events?: number;
  lag?: number;
  error?: string;
}

export function addRebuildCommand(program: Command): void {
  serviceOption(program.command('rebuild'))
    .description('Rebuild read models from the event store while the service runs. An interrupted rebuild resumes.')
    .argument('[projections...]', "the default is all of the service's projections")
    .option('--tenants <ids>', 'tenants, with commas between them', commaList)
    .addOption(new Option('--all', 'every tenant, in the order of their ids').conflicts('tenants'))
    .addOption(new Option('--from <id>', 'with --all: skip the tenants before this one').conflicts('tenants'))
    .option('--restart', 'throw away an interrupted rebuild, and start again')
    .addOption(new Option('--cancel', 'throw away an interrupted rebuild').conflicts('restart'))
    .addOption(new Option('--status', 'only show lag and rebuilds under way').conflicts(['restart', 'cancel']))
    .option('--json', 'print JSON')
    .action(async (names: string[], options: RebuildOptions, command: Command) => {
      if (!options.all && !options.tenants?.length) command.error('Name tenants with --tenants, or pass --all.');
      const outcomes = await withService(options, (service) => rebuildTenants(service, names, options));
      print(options, outcomes, (rows) => table(rows, ['tenant', 'projection', 'state', 'events', 'lag', 'error']));
      const unfinished = outcomes.find(({ state }) => state === 'failed' || state === 'interrupted');
      if (!unfinished) return;
      const from = options.all ? ` with --from ${unfinished.tenant}` : '';
      throw cliError('cli-operation-failed', `Not everything was rebuilt. Run the command again${from} to resume.`);
    });
}

async function rebuildTenants({ tenancy, events }: OpenedService, names: string[], options: RebuildOptions) {
  const known = events?.projections.names() ?? [];
  if (!events || known.length === 0) throw cliError('cli-usage', 'The service has no projections. Check --service.');
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw cliError('cli-usage', `The service has no projection "${unknown}". It has: ${known.join(', ')}.`);
  }
  const { withTenant } = await import('leasehold/tenancy');
  const tenants =
    options.tenants ??
    (await tenancy.tenants.list())
      .filter(({ id, status }) => (status === 'active' || status === 'suspended') && id >= (options.from ?? ''))
      .map(({ id }) => id)
      .sort();

  const interrupt = new AbortController();
  const abort = () => interrupt.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort);
  const outcomes: Outcome[] = [];
  try {
    for (const [index, tenant] of tenants.entries()) {
      for (const projection of names.length > 0 ? names : known) {
        if (interrupt.signal.aborted) return [...outcomes, { tenant, projection, state: 'interrupted' } as Outcome];
        const label = `${tenants.length > 1 ? `(${index + 1}/${tenants.length}) ` : ''}${tenant} ${projection}`;
        const outcome = await withTenant(tenant, () => run(events, projection, label, options, interrupt.signal)).catch(
          (error: unknown) => ({ state: 'failed' as const, error: messageOf(error) }),
        );
        outcomes.push({ tenant, projection, ...outcome });
        if (outcome.state === 'interrupted') return outcomes;
      }
    }
    return outcomes;
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
  }
}

async function run(
  { projections }: EventStore,
  projection: string,
  label: string,
  { status, cancel, restart }: RebuildOptions,
  signal: AbortSignal,
): Promise<Omit<Outcome, 'tenant' | 'projection'>> {
  if (status) {
    const { lag, rebuild } = await projections.status(projection);
    return { state: rebuild ? 'rebuilding' : 'live', events: rebuild?.done, lag: lag.events };
  }
  if (cancel) return projections.cancelRebuild(projection).then(() => ({ state: 'cancelled' }));
  const bar = progressBar(label);
  try {
    const { done, finished } = await projections.rebuild(projection, {
      restart,
      signal,
      onProgress: ({ done, total }) => bar.update(done, total, 'events'),
    });
    return { state: finished ? 'rebuilt' : 'interrupted', events: done };
  } finally {
    bar.end();
  }
}
