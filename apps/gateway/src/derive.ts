/** Keeps what `compile` makes of a live value until `read` returns another object. */
export function derive<Value, Result>(read: () => Value, compile: (value: Value) => Result): () => Result {
  let value = read();
  let result = compile(value);
  return () => {
    const latest = read();
    if (latest !== value) [value, result] = [latest, compile(latest)];
    return result;
  };
}
