import { messageOf, newId, repeat, type Logger } from 'leasehold/core';
import type { ControlClient } from './control-client.ts';
import { controlProtocol, type Registration, type Report } from './control-protocol.ts';

/** Keeps the instance in control's list for as long as it lives. Returns what takes it off the list. */
export function holdLease(
  client: ControlClient,
  registration: Registration,
  report: () => Promise<Report>,
  logger: Logger,
): () => Promise<void> {
  const id = newId();
  let registered = false;
  const noteFailure = (error: unknown) => logger.debug({ problem: messageOf(error) }, 'The lease was not updated');
  const renewal = repeat(
    controlProtocol.leaseMs / 5,
    async () => {
      if (registered) registered = await client.renew(id, await report());
      if (registered) return;
      await client.register(id, registration);
      registered = await client.renew(id, await report());
    },
    noteFailure,
  );
  renewal.wake();
  return async () => {
    await renewal.stop();
    await client.leave(id).catch(noteFailure);
  };
}
