const outages = new Map<string, AbortController>();

/** Is aborted for as long as a service is known not to answer, so that no read waits out its time limit. */
export function outageOf(service: string): AbortSignal {
  if (!outages.has(service)) outages.set(service, new AbortController());
  return outages.get(service)!.signal;
}

/** Takes the names of all services that do not answer now. It says whether one has come back. */
export function noteOutages(silent: string[]): boolean {
  const back = [...outages].filter(([service, { signal }]) => signal.aborted && !silent.includes(service));
  for (const [service] of back) outages.delete(service);
  for (const service of silent) {
    if (!outageOf(service).aborted) outages.get(service)!.abort();
  }
  return back.length > 0;
}
