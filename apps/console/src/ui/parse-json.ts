/** Reads JSON that an operator typed. It refuses a number that JavaScript would silently change. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, (_key, value: unknown) => {
      if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
      throw new RangeError('A number is too large to be sent exactly. Put it in quotes.');
    });
  } catch (error) {
    throw error instanceof SyntaxError ? new SyntaxError(`This is not valid JSON: ${error.message}`) : error;
  }
}
