export type Point = [time: number, value: number];

export const SIZE = 1000;

/** The first of 1, 2, 4, 10, 20, 40… that holds `value`, so that its half is round too. */
export function roundCeiling(value: number, least: number): number {
  const most = Math.max(value, least);
  const magnitude = 10 ** Math.floor(Math.log10(most));
  return magnitude * ([1, 2, 4].find((factor) => factor * magnitude >= most) ?? 10);
}

interface Frame {
  from: number;
  to: number;
  ceiling: number;
  /** A line breaks where points are further apart than this: a service that was down had no value, not zero. */
  gap: number;
}

/** An SVG path in a square of `SIZE`. */
export function trace(points: Point[], { from, to, ceiling, gap }: Frame): string {
  return points
    .map(([time, value], index) => {
      const [x, y] = [(time - from) / (to - from), 1 - value / ceiling].map((share) => Math.round(share * SIZE));
      const isJoined = time - (points[index - 1]?.[0] ?? -Infinity) <= gap;
      return isJoined ? `L${x} ${y}` : `M${x} ${y}h0`;
    })
    .join('');
}

/** The value that held at `time`, if one was reported shortly before. */
export function valueAt(points: Point[], time: number, gap: number): number | undefined {
  const point = points.findLast(([at]) => at <= time);
  return point && time - point[0] <= gap ? point[1] : undefined;
}
