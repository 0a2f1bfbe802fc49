import { PACE, useApi } from '../api/use-api.ts';
import { formatAmount } from '../ui/format.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import type { Point } from './plot-geometry.ts';
import { Plot } from './plot.tsx';

type Figure = 'requestsPerSecond' | 'outboxAgeSeconds' | 'consumerLag' | 'poolBusy' | 'poolBudget';
type Sample = Record<Figure, number | null> & { at: string };

interface History {
  stepSeconds: number;
  items: { service: string; points: Sample[] }[];
}

const SHORTEST_PERIOD_MS = 30_000;

const PLOTS: { title: string; unit: string; least: number; read: (sample: Sample) => number | null }[] = [
  { title: 'Request rate', unit: 'per second', least: 10, read: (sample) => sample.requestsPerSecond },
  { title: 'Outbox age', unit: 'seconds, of the oldest message', least: 2, read: (sample) => sample.outboxAgeSeconds },
  { title: 'Consumer lag', unit: 'messages', least: 10, read: (sample) => sample.consumerLag },
  {
    title: 'Pool use',
    unit: '% of the connection budget',
    least: 100,
    read: ({ poolBusy, poolBudget }) => (poolBudget ? (100 * (poolBusy ?? 0)) / poolBudget : null),
  },
];

export function Plots({ only }: { only?: string }) {
  const history = useApi<History>('/control/figures?minutes=15', { every: PACE.live });
  return <Loaded from={history}>{(data) => <PlotGrid {...data} only={only} />}</Loaded>;
}

function PlotGrid({ items, stepSeconds, only }: History & { only?: string }) {
  const times = items.flatMap(({ points }) => points.map(({ at }) => Date.parse(at)));
  if (times.length === 0) return <Empty title="No figures yet">Instances report every few seconds.</Empty>;
  // The period comes from the samples, since the browser's clock may differ from the servers'.
  const to = Math.max(...times);
  const period = { from: Math.min(...times, to - SHORTEST_PERIOD_MS), to, gap: 2 * stepSeconds * 1000 };
  return (
    <div className="plots">
      {PLOTS.map(({ read, ...plot }) => {
        const series = items
          .map(({ service, points }, colour) => ({ name: service, colour, points: pointsOf(points, read) }))
          .filter(({ name, points }) => points.length > 0 && (only ?? name) === name);
        return <Plot key={plot.title} {...plot} series={series} period={period} format={formatAmount} />;
      })}
    </div>
  );
}

function pointsOf(samples: Sample[], read: (sample: Sample) => number | null): Point[] {
  return samples.flatMap((sample): Point[] => {
    const value = read(sample);
    return value === null ? [] : [[Date.parse(sample.at), value]];
  });
}
