const MAX_CAUSE_DEPTH = 8;

/** Looks through causes, since MikroORM and the router wrap the driver's errors. */
export function sqlStateOf(error: unknown): string | undefined {
  for (let depth = 0; error instanceof Error && depth < MAX_CAUSE_DEPTH; depth++, error = error.cause) {
    const { code } = error as { code?: unknown };
    if (typeof code === 'string' && /^[0-9A-Z]{5}$/.test(code)) return code;
  }
  return undefined;
}
