import { isDeepStrictEqual } from 'node:util';
import { deserialize, serialize } from 'node:v8';

/** Unlike JSON, this keeps dates, maps, sets and bigints. Undefined if the state would not come back the same. */
export function serializeExactly(state: unknown, maxBytes = Infinity): Buffer | undefined {
  try {
    const bytes = serialize(state);
    return bytes.length <= maxBytes && isDeepStrictEqual(deserialize(bytes), state) ? bytes : undefined;
  } catch {
    return undefined;
  }
}
