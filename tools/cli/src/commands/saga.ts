import type { Command } from 'commander';
import type { SagaDetail, SagaSummary } from 'leasehold/saga';
import { wholeNumber } from '../arguments.ts';
import { fields, print, table } from '../output.ts';
import { path, PlatformClient, platformCommand, type PlatformOptions } from '../platform/platform-client.ts';

type Options = PlatformOptions & { tenant?: string; status?: string; limit?: number; note?: string; step?: string };

const DECISIONS = {
  retry: 'give the stuck work a fresh set of attempts',
  abort: 'compensate a saga that has not reached its point of no return',
  resolve: 'declare that the stuck work was done by hand',
};

export function addSagaCommands(program: Command): void {
  const saga = program.command('saga').description("inspect and steer a service's sagas");
  const single = (name: string, description: string) =>
    platformCommand(saga, `${name} <service> <id>`, description).option(
      '--tenant <id>',
      "the saga's tenant; leave it out for the platform's own, such as control's",
    );

  platformCommand(saga, 'list <service>', 'list sagas, newest first')
    .option('--tenant <id>', "only this tenant's")
    .option('--status <status>', 'running, compensating, stuck, completed or compensated')
    .option('--limit <count>', 'at most this many', wholeNumber, 50)
    .action(async (service: string, options: Options) => {
      const { tenant, status, limit } = options;
      const route = path`/${service}/ops/sagas`;
      const sagas = await new PlatformClient(options).list<SagaSummary>(route, { tenant, status }, limit);
      print(options, sagas, (rows) => table(rows, ['tenant', 'id', 'name', 'status', 'startedAt']));
    });

  single('get', 'show one saga and its history').action(async (service: string, id: string, options: Options) => {
    const query = { tenant: options.tenant };
    const route = path`/${service}/ops/sagas/${id}`;
    print(options, await new PlatformClient(options).call<SagaDetail>('GET', route, { query }), describe);
  });

  for (const [decision, description] of Object.entries(DECISIONS)) {
    const command = single(decision, description).option('--note <text>', 'why, for the history');
    if (decision === 'resolve') command.option('--step <name>', 'only this stuck step');
    command.action(async (service: string, id: string, options: Options) => {
      const request = { query: { tenant: options.tenant }, body: { note: options.note, step: options.step } };
      const route = path`/${service}/ops/sagas/${id}/${decision}`;
      print(options, await new PlatformClient(options).call<SagaDetail>('POST', route, request), describe);
    });
  }
}

function describe({ history, ...saga }: SagaDetail): string {
  return `${fields(saga)}\n\n${table(history, ['at', 'event', 'step', 'phase', 'attempt', 'detail'])}`;
}
