import { navigate, useSearch } from 'wouter/use-browser-location';

/** Filters live in the address, so that a link shows what its sender saw. An empty value removes its parameter. */
export function useQueryString() {
  const parameters = new URLSearchParams(useSearch());

  function change(changes: Record<string, string>): void {
    const url = new URL(location.href);
    for (const [name, value] of Object.entries(changes)) {
      if (value === '') url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    navigate(url, { replace: true });
  }

  return [Object.fromEntries(parameters) as Partial<Record<string, string>>, change] as const;
}
