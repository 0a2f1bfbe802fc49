/** A template tag for paths: each value stays one segment, whatever it holds. */
export function path(literals: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw({ raw: literals }, ...values.map((value) => encodeURIComponent(value)));
}

type QueryValues = Record<string, string | number | null | undefined>;

/** Adds the parameters that have a value. */
export function withQuery(url: string, parameters: QueryValues): string {
  const given = Object.entries(parameters).filter(([, value]) => value != null && value !== '');
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return query === '' ? url : `${url}${url.includes('?') ? '&' : '?'}${query}`;
}
