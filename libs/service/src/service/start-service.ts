import { repeat } from 'leasehold/core';
import { purgeIdempotencyKeys } from 'leasehold/crud';
import { Uploads } from '../backup/uploads.ts';
import { runUntilSignal } from '../host/run-until-signal.ts';
import { observeService } from '../telemetry/observe-service.ts';
import { probeOwnDataSources } from '../telemetry/probe-own-datasources.ts';
import type { ServiceContext, ServiceDefinition } from './define-service.ts';
import { wireService, type ServiceOptions } from './open-service.ts';

/** A service that serves requests and handles messages. */
export interface RunningService extends ServiceContext {
  /** The address at which it listens, without the gateway's prefix. */
  readonly url: string;
  /** Leaves the platform, lets running requests and message handlers end, and closes every connection. */
  stop(): Promise<void>;
}

const PURGE_PAUSE = '1h';
/** So that a service which is deployed more often than hourly purges too. */
const FIRST_PURGE_MS = 5 * 60_000;

/** Migrates, refuses storage that would defeat isolation, then consumes messages and serves requests. */
export async function startService(
  definition: ServiceDefinition,
  options: ServiceOptions = {},
): Promise<RunningService> {
  const { context, host, schedules, webhooks, migrates, close } = await wireService(definition, options, 'stdout');
  const { app, tenancy, messaging, sagas, logger } = context;
  try {
    if (migrates) await tenancy.migrate();
    await tenancy.start();
    observeService(context);
    probeOwnDataSources(context, host.control);
    const purging = repeat(
      PURGE_PAUSE,
      () =>
        Promise.all([
          sagas.purge(),
          purgeIdempotencyKeys(tenancy),
          new Uploads(tenancy.home.system).purge(),
          webhooks?.tidy(),
        ]),
      (err) => logger.warn({ err }, 'Old sagas, fences, idempotency keys, uploads and deliveries were not all purged'),
    );
    const firstPurge = setTimeout(() => purging.wake(), FIRST_PURGE_MS).unref();
    app.addHook('onClose', () => {
      clearTimeout(firstPurge);
      return purging.stop();
    });
    await app.ready();
    await schedules?.start();
    await messaging.start();
    return { ...context, url: await host.listen(), stop: close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The whole of an app's `main.ts`. */
export function runService(definition: ServiceDefinition): Promise<void> {
  return runUntilSignal(() => startService(definition));
}
