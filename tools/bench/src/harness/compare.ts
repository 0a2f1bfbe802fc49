import { drive, type Operation } from './drive.ts';
import { judge, type Bounds, type Result } from './result.ts';
import { median, spread } from './statistics.ts';

/** An operation for the harness to repeat, or something that runs a round itself and gives its figure. */
export type Contender = Operation | { round(milliseconds: number): Promise<number> };

export interface Comparison<Name extends string> {
  name: string;
  /** The first is the baseline. */
  contenders: Record<Name, Contender>;
  /** The least ratio to the baseline, or bounds on it. */
  targets?: Partial<Record<NoInfer<Name>, number | Bounds>>;
  /** The default is `ops/s`. */
  unit?: string;
  /** The default is 16. */
  concurrency?: number;
  /** The default is 9, after one that warms up. A quick run has at most 3. */
  rounds?: number;
  /** The default is 500. A quick run takes a fifth of it. */
  roundMs?: number;
}

/** Contenders take turns within each round, and the order rotates, so a drift in the machine's speed hits all alike. */
export async function compare<Name extends string>(comparison: Comparison<Name>, quick: boolean): Promise<Result[]> {
  const { name, unit = 'ops/s', concurrency = 16, rounds = 9, roundMs = 500 } = comparison;
  const milliseconds = quick ? roundMs / 5 : roundMs;
  const entries = Object.entries<Contender>(comparison.contenders).map(([label, contender]) => ({
    label: label as Name,
    contender,
    figures: [] as number[],
  }));
  for (let round = 0; round <= (quick ? Math.min(rounds, 3) : rounds); round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const { contender, figures } = entries[(round + turn) % entries.length]!;
      const figure = await (typeof contender === 'function'
        ? drive(contender, concurrency, milliseconds)
        : contender.round(milliseconds));
      if (round > 0) figures.push(figure);
    }
  }
  return entries.map(({ label, figures }) => {
    const ratio = median(figures.map((figure, round) => figure / entries[0]!.figures[round]!));
    const result = { name, contender: label, value: median(figures), unit, rounds: figures, spread: spread(figures) };
    const target: number | Bounds | undefined = comparison.targets?.[label];
    return judge({ ...result, ratio }, typeof target === 'number' ? { atLeast: target } : target);
  });
}
