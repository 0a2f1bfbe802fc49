import type { Message, Scheduling } from 'leasehold/messaging';
import type { Command } from '../definition/command.ts';
import { expiryOf, readSagaHeader } from '../protocol/saga-header.ts';

/** The share of a step's time-out that is left for the handler and for its reply's way back. */
const RESERVE = 0.25;

/** Where a command stands among those that wait for a handler. */
export function scheduleCommand(
  contract: Command,
  message: Message,
  resource: string | undefined,
  isLight: () => boolean,
): Scheduling {
  const header = readSagaHeader(message.headers);
  // If this overtakes its action, it locks nothing but the fence. A contract's own key promises an order, though.
  if (header?.abandoned) return { urgent: true, unordered: !contract.key };
  if (header?.applied) return { urgent: true, resource };
  if (header?.deadline === undefined) return { resource, isLight };
  const { deadline } = header;
  return {
    resource,
    isLight,
    staleAt: deadline - (deadline - message.time.getTime()) * RESERVE,
    expiresAt: expiryOf(header),
  };
}
