import { useState, type PointerEvent } from 'react';
import { roundCeiling, SIZE, trace, valueAt, type Point } from './plot-geometry.ts';

export interface Series {
  name: string;
  colour: number;
  points: Point[];
}

interface Props {
  title: string;
  unit: string;
  series: Series[];
  period: { from: number; to: number; gap: number };
  /** The lowest top of the scale, so that noise near zero does not look like an event. */
  least: number;
  format: (value: number) => string;
}

const COLOURS = 8;
const clock = new Intl.DateTimeFormat('en', { timeStyle: 'medium', hourCycle: 'h23' });

export function Plot({ title, unit, series, period, least, format }: Props) {
  const [pointed, point] = useState<number>();
  const { from, to, gap } = period;
  const time = pointed === undefined ? to : from + pointed * (to - from);
  const peak = Math.max(0, ...series.flatMap(({ points }) => points.map(([, value]) => value)));
  const ceiling = roundCeiling(peak, least);

  function follow({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    point((clientX - left) / width);
  }

  return (
    <figure className="card plot">
      <figcaption>
        <h2>{title}</h2>
        <span className="muted grow">{unit}</span>
        {pointed !== undefined && <span className="muted">{clock.format(time)}</span>}
      </figcaption>
      <div className="plot-frame">
        <div className="plot-scale" aria-hidden>
          {[ceiling, ceiling / 2, 0].map((value) => (
            <span key={value}>{format(value)}</span>
          ))}
        </div>
        <svg
          viewBox={`0 0 ${SIZE} ${SIZE}`}
          preserveAspectRatio="none"
          role="img"
          aria-label={`${title} since ${clock.format(from)}. The peak is ${format(peak)}.`}
          onPointerMove={follow}
          onPointerLeave={() => point(undefined)}
        >
          <path className="grid" d={[0, SIZE / 2, SIZE].map((y) => `M0 ${y}H${SIZE}`).join('')} />
          {series.map(({ name, colour, points }) => (
            <path key={name} className={`series-${colour % COLOURS}`} d={trace(points, { ...period, ceiling })} />
          ))}
          {pointed !== undefined && <path className="cursor" d={`M${pointed * SIZE} 0V${SIZE}`} />}
        </svg>
        <div className="plot-times" aria-hidden>
          {[from, (from + to) / 2, to].map((at) => (
            <span key={at}>{clock.format(at)}</span>
          ))}
        </div>
      </div>
      <ul className="legend">
        {series.map(({ name, colour, points }) => {
          const value = valueAt(points, time, gap);
          return (
            <li key={name} className={`series-${colour % COLOURS}`}>
              {name} <span>{value === undefined ? '–' : format(value)}</span>
            </li>
          );
        })}
      </ul>
    </figure>
  );
}
