import type { Router } from 'leasehold/datasource';
import type { SourceReport } from '../control/control-protocol.ts';

export function reportSources(router: Router): SourceReport[] {
  const servers = new Map(router.stats().servers.map((stats) => [stats.server, stats]));
  const health = new Map(router.health().map((source) => [source.name, source]));
  return router.list().map(({ name, server }) => {
    const { budget = 0, open = 0, busy = 0, waiting = 0 } = servers.get(server) ?? {};
    return { name, status: 'unknown', ...health.get(name), server, budget, open, busy, waiting };
  });
}
