import type { Instance } from '../api/control.ts';
import { formatCount } from '../ui/format.ts';
import type { Column } from '../ui/table.tsx';
import { mostOf, sumOf } from './health.ts';

const count = (value: number | undefined) => (value === undefined ? undefined : formatCount(value));

/** The figures that a service and each of its instances both have. */
export function figureColumns<Row>(instancesOf: (row: Row) => Instance[]): Column<Row>[] {
  const column = (title: string, cell: (instances: Instance[]) => string | undefined): Column<Row> => ({
    title,
    kind: 'number',
    cell: (row) => cell(instancesOf(row)),
  });
  return [
    column('Running sagas', (instances) => count(mostOf(instances, 'sagas_running'))),
    column('In outbox', (instances) => count(mostOf(instances, 'outbox_size'))),
    column('Consumer lag', (instances) => count(sumOf(instances, 'consumer_lag'))),
    column('Connections', (instances) => {
      const budget = sumOf(instances, 'pool_budget');
      return budget === undefined ? undefined : `${sumOf(instances, 'pool_open')} of ${budget}`;
    }),
    column('Memory', (instances) => {
      const bytes = sumOf(instances, 'memory_bytes');
      return bytes === undefined ? undefined : `${formatCount(bytes / 1e6)} MB`;
    }),
  ];
}
