import { rmSync } from 'node:fs';
import { loadKeys } from './data-folder/load-keys.ts';
import { openDataFolder } from './data-folder/open-data-folder.ts';
import { writePrivate } from './data-folder/write-private.ts';
import { describeStack } from './describe-stack.ts';
import { stackError } from './errors.ts';
import type { RunContext } from './run-context.ts';
import { createSamples } from './samples/create-samples.ts';
import { restartOnChange } from './services/restart-on-change.ts';
import type { Stack, StackInfo, StackOptions } from './stack.ts';
import { startParts, stopParts, type Started } from './start-parts.ts';

/** Starts the servers and every service, keeps them running, and resolves when all are ready. */
export async function startStack(options: StackOptions = {}): Promise<Stack> {
  const report = options.onProgress ?? (() => {});
  const folder = await openDataFolder(options.dataDir, report);
  const stopping = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, stopping.signal]) : stopping.signal;
  const started: Started = { services: [] };
  let info: (() => StackInfo) | undefined;
  let stopped: Promise<void> | undefined;

  function stop(): Promise<void> {
    if (stopped) return stopped;
    stopping.abort();
    rmSync(folder.stackFile, { force: true });
    return (stopped = stopParts(started).finally(() => folder.close()));
  }

  try {
    const context: RunContext = {
      folder,
      keys: loadKeys(folder.path, { ...process.env, ...options.env }),
      signal,
      report,
      changed: () => info && !signal.aborted && writePrivate(folder.stackFile, info()),
    };
    const { adminUrl, wiring } = await startParts(options, started, context, (error) => stopping.abort(error));
    const operatorToken = await context.keys.operatorToken();
    const describe = () => describeStack(started, wiring, operatorToken);
    if (options.samples) await createSamples(describe(), context);
    if (options.watch) for (const service of started.services) restartOnChange(service, context);
    signal.throwIfAborted();
    info = describe;
    context.changed();

    return {
      url: describe().url,
      operatorToken,
      dataDir: folder.path,
      adminUrl,
      topicPrefix: wiring.topicPrefix,
      postgres: started.postgres,
      kafka: started.kafka,
      info: describe,
      service(name, index = 0) {
        const url = describe().services[name]?.instances[index]?.url;
        const instance = started.services.find((service) => service.url === url);
        if (instance) return instance;
        throw stackError('stack-option-invalid', `The stack has no instance ${index} of a service "${name}".`);
      },
      stop,
    };
  } catch (error) {
    // The first failure is the one to tell.
    await stop().catch(() => {});
    throw error;
  }
}
