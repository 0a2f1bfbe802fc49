import type { Router } from 'leasehold/datasource';
import type { DataSourceReport } from '../control/control-protocol.ts';

export function reportDataSources(router: Router): DataSourceReport[] {
  const servers = new Map(router.stats().servers.map((stats) => [stats.server, stats]));
  const health = new Map(router.health().map((datasource) => [datasource.name, datasource]));
  return router.list().map(({ name, server }) => {
    const { budget = 0, open = 0, busy = 0, waiting = 0 } = servers.get(server) ?? {};
    return { name, status: 'unknown', ...health.get(name), server, budget, open, busy, waiting };
  });
}
