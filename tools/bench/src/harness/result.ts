export interface Bounds {
  atLeast?: number;
  atMost?: number;
}

/** One line of the report. */
export interface Result {
  name: string;
  contender?: string;
  /** For a contender, the median of its rounds. */
  value: number;
  unit: string;
  rounds?: number[];
  spread?: number;
  /** The median of the rounds' ratios to the baseline. Where there is one, `target` bounds it and not `value`. */
  ratio?: number;
  target?: Bounds;
  met?: boolean;
}

export interface SuiteReport {
  suite: string;
  results: Result[];
  error?: string;
}

export function judge(result: Result, target: Bounds | undefined): Result {
  if (target?.atLeast === undefined && target?.atMost === undefined) return result;
  const measured = result.ratio ?? result.value;
  const met = measured >= (target.atLeast ?? -Infinity) && measured <= (target.atMost ?? Infinity);
  return { ...result, target, met };
}
