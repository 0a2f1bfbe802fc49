import { isPlainObject } from '#core-internal';

/** Below this, one string costs little, and is quicker to make. */
const LARGE_CHARACTERS = 2 * 1024 * 1024;

/** Whether the strings in a value are too much to be put into one. */
export function isLarge(value: unknown): boolean {
  return charactersIn(value) > LARGE_CHARACTERS;
}

/**
 * The JSON of a list of rows, or of an object with such lists, made without ever being one string. A single character
 * beyond Latin-1 would double all of that string, and `JSON.stringify` holds two copies of it at its end.
 */
export function jsonBytes(value: unknown): Buffer {
  // Making the pieces twice is what spares a copy.
  let length = 0;
  for (const piece of piecesOf(value)) length += Buffer.byteLength(piece);
  const bytes = Buffer.alloc(length);
  let at = 0;
  for (const piece of piecesOf(value)) at += bytes.write(piece, at);
  return bytes;
}

function* piecesOf(value: unknown): Generator<string> {
  if (Array.isArray(value)) {
    yield '[';
    for (const [at, row] of value.entries()) yield (at > 0 ? ',' : '') + JSON.stringify(row);
    yield ']';
  } else if (isPlainObject(value) && Object.values(value).some(Array.isArray)) {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    for (const [at, [name, member]] of members.entries()) {
      yield `${at > 0 ? ',' : '{'}${JSON.stringify(name)}:`;
      yield* piecesOf(member);
    }
    yield '}';
  } else {
    yield JSON.stringify(value);
  }
}

/** The length of all strings in a value. */
export function charactersIn(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  let count = 0;
  if (Array.isArray(value)) for (const member of value) count += charactersIn(member);
  else for (const name in value) count += charactersIn(value[name as keyof typeof value]);
  return count;
}
