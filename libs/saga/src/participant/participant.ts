import { isTransient } from 'leasehold/core';
import { CommitSharing } from '#datasource-internal';
import type { ParticipantBackend } from '../backend.ts';
import { isCommand, type Command } from '../definition/command.ts';
import { sagaError } from '../errors.ts';
import { describeError } from '../protocol/limits.ts';
import type { Sagas } from '../sagas.ts';
import type { ExternalCommandContext, HandlerOptions } from './command-handler.ts';
import { receiveCommand, type ReceivedCommand } from './received-command.ts';
import { handleExternally } from './handle-externally.ts';
import { handleInTransaction } from './handle-in-transaction.ts';
import { scheduleCommand } from './schedule-command.ts';

type Handler = (data: unknown, context: ExternalCommandContext) => unknown;

/** Commands need no inbox: the fence knows every attempt at a step, whatever its message id. */
export function createParticipant(backend: ParticipantBackend): Sagas['handle'] {
  const handled = new Set<string>();
  const externalCalls = new Map<string, Promise<void>>();

  /** No lock is held during an external call, so within a process a compensation waits here for its action. */
  async function oneAtATime(command: ReceivedCommand, handler: Handler): Promise<void> {
    const key = `${command.message.tenant}/${command.fenceKey}`;
    const call = () => handleExternally(command, handler);
    const turn = externalCalls.get(key)?.then(call, call) ?? call();
    externalCalls.set(key, turn);
    try {
      await turn;
    } finally {
      if (externalCalls.get(key) === turn) externalCalls.delete(key);
    }
  }

  async function receive(command: ReceivedCommand, run: (command: ReceivedCommand) => Promise<void>): Promise<void> {
    try {
      await run(command);
    } catch (error) {
      // Messaging waits out an outage. Any other error is for the saga to retry, by its step's policy.
      if (isTransient(error) || !command.header.replyTo) throw error;
      const { message, header } = command;
      const fields = { err: error, type: message.type, tenant: message.tenant, saga: header.saga };
      backend.logger.warn(fields, "A saga's command failed");
      await command.reply({ kind: 'failed', message: describeError(error) });
    }
  }

  function handle(contract: Command, handler: Handler, options: HandlerOptions<Command> & { external?: boolean } = {}) {
    const { external = false, resource } = options;
    if (!isCommand(contract)) {
      throw sagaError('saga-definition-invalid', 'sagas.handle() needs a contract from defineCommand.');
    }
    const name = `${contract.type} version ${contract.version}`;
    if (handled.has(name)) throw sagaError('saga-registered-twice', `${name} already has a handler.`);
    handled.add(name);
    // It may have to send itself a compensation again.
    if (external) backend.publishes?.(contract);
    const sharing = new CommitSharing();
    const run = (command: ReceivedCommand) =>
      external ? oneAtATime(command, handler) : handleInTransaction(command, handler, sharing);
    backend.subscribe(
      contract,
      async (data, message) => receive(receiveCommand(backend, contract, data, message), run),
      {
        schedule: (data, message) =>
          scheduleCommand(contract, message, resource?.(data), () => sharing.isSharing(message.tenant)),
        onParked: async ({ data, message, reason }) =>
          receiveCommand(backend, contract, data, message).reply({ kind: 'failed', message: describeError(reason) }),
      },
    );
  }

  return handle as Sagas['handle'];
}
