import { seeksCaller, type Comparison, type Condition, type Link } from './condition.ts';

/** Rows that are found from the caller's values, or from their parents, and then meet the rest of a condition. */
export interface WayIn {
  readonly by: Comparison | Link;
  readonly rest: readonly Condition[];
}

/** Together they find just the rows that meet the condition. Undefined if some can only be found by a scan. */
export function waysIn(condition: Condition): WayIn[] | undefined {
  switch (condition.kind) {
    case 'comparison':
      return seeksCaller(condition) && condition.test === '= any ($)' ? [{ by: condition, rest: [] }] : undefined;
    case 'link': {
      const leadsIn = condition.toParent && condition.columns.length === 1 && waysIn(condition.where);
      return leadsIn ? [{ by: condition, rest: [] }] : undefined;
    }
    case 'or': {
      const ways = condition.parts.map(waysIn);
      return ways.length > 0 && ways.every((each) => each !== undefined) ? ways.flat() : undefined;
    }
    case 'and': {
      // A caller has few values, and may see any number of parents.
      const first = condition.parts.find(seeksCaller) ?? condition.parts.find(waysIn);
      const others = condition.parts.filter((part) => part !== first);
      return first && waysIn(first)?.map(({ by, rest }) => ({ by, rest: [...rest, ...others] }));
    }
    default:
      return undefined;
  }
}
