import { setTimeout as sleep } from 'node:timers/promises';
import { backoffDelay, toMilliseconds, type Duration } from 'leasehold/core';
import type { DataSource } from './datasource.ts';

/** Connects and runs the init scripts. On failure it follows the datasource's policy; `log` is the probe's own warning. */
export async function openDataSource(
  datasource: DataSource,
  signal: AbortSignal,
  retryFor: Duration = '1m',
): Promise<void> {
  const { onOpenFailure = 'log' } = datasource.config;
  const deadline = performance.now() + toMilliseconds(retryFor);
  for (let attempt = 1; ; attempt++) {
    const failure = (await datasource.health.probe()) as Error | undefined;
    if (failure === undefined || onOpenFailure === 'log') return;
    if (onOpenFailure === 'fail' || performance.now() > deadline) throw failure;
    await sleep(backoffDelay(attempt, { initial: 100, max: '5s' }), undefined, { signal }).catch(() => {
      throw failure;
    });
  }
}
