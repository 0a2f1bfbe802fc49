import { messageOf, newId, repeat, type Logger } from 'leasehold/core';
import type { ControlClient } from './control-client.ts';
import { controlProtocol, type ControlState, type Registration, type Report } from './control-protocol.ts';

export interface ControlLease {
  /** Takes each state of control. That control answers is a reason to try again at once, unless it is registered. */
  hear(state: ControlState): void;
  /** Takes the instance off the list. */
  leave(): Promise<void>;
}

/** Keeps the instance in control's list for as long as it lives. */
export function stayRegistered(
  client: ControlClient,
  registration: Registration,
  report: () => Promise<Report>,
  logger: Logger,
): ControlLease {
  const id = newId();
  let registered = false;
  // An operator may change it, and control forgets that when the lease lapses.
  let { weight } = registration;
  let lastProblem: string | undefined;
  const noteFailure = (error: unknown) => {
    const problem = messageOf(error);
    logger[problem === lastProblem ? 'debug' : 'warn']({ problem }, 'The lease was not updated');
    lastProblem = problem;
  };
  const renewal = repeat(
    controlProtocol.leaseMs / 5,
    async () => {
      if (registered) registered = await client.renew(id, await report());
      if (registered) return;
      await client.register(id, { ...registration, weight });
      registered = true;
      registered = await client.renew(id, await report());
    },
    noteFailure,
  );
  renewal.wake();
  return {
    hear({ instances }) {
      weight = instances.find((instance) => instance.id === id)?.weight ?? weight;
      if (!registered) renewal.wake();
    },
    async leave() {
      await renewal.stop();
      await client.leave(id).catch(noteFailure);
    },
  };
}
