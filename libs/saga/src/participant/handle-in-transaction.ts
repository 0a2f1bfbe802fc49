import type { Transaction, TransactionOptions } from 'leasehold/datasource';
import type { CommitSharing } from '#datasource-internal';
import { commitIf } from '#tenancy-internal';
import type { Outcome } from '../machine/trigger.ts';
import { isNoRefusal } from '../protocol/check-outcome.ts';
import type { CommandContext } from './command-handler.ts';
import type { Fence } from './fence.ts';
import type { ReceivedCommand } from './received-command.ts';

type Handler = (data: unknown, context: CommandContext) => unknown;

/** The handler's writes, the fence and the reply commit together. */
export function handleInTransaction(command: ReceivedCommand, handler: Handler, sharing: CommitSharing): Promise<void> {
  const { tenant } = command.message;
  // A handler that shares may wait with no transaction open, and so outlast its tenant and meet the next of that id.
  const requireSameTenant = command.backend.watchTenant?.(tenant);
  const watched: Handler = async (data, context) => {
    try {
      return await handler(data, context);
    } finally {
      requireSameTenant?.();
    }
  };
  return sharing.run(tenant, {
    shared: (options) => asFirst(command, watched, options),
    alone(options) {
      requireSameTenant?.();
      return behindLock(command, handler, options);
    },
  });
}

function behindLock(command: ReceivedCommand, handler: Handler, options: TransactionOptions): Promise<void> {
  return settle(command, options, async (tx) => {
    const fence = await command.admit(tx);
    if (!fence) return undefined;
    const undone = command.header.phase === 'undo' ? command.undoing(fence, 'undone') : undefined;
    return call(command, handler, tx, (applied) => command.save(tx, undone ?? applied));
  });
}

/**
 * Locking the fence would cost each turn of a shared transaction a second round trip. So it is only looked for, and
 * written last: if a duplicate or a compensation has come in between, that write fails and undoes the handler's.
 */
async function asFirst(command: ReceivedCommand, handler: Handler, options: TransactionOptions): Promise<boolean> {
  if (!(await command.isFirst())) return false;
  try {
    await settle(command, options, (tx) => call(command, handler, tx, (applied) => command.add(tx, applied)));
    return true;
  } catch (error) {
    // Whatever the failure, a fence that has appeared meanwhile has the right answer.
    if (await command.isFirst()) throw error;
    return false;
  }
}

/** Unless the handler refuses, the fence is written and the reply is sent. */
async function call(command: ReceivedCommand, handler: Handler, tx: Transaction, write: (applied: Fence) => void) {
  const answer = command.toOutcome(await handler(command.data, { ...command.context, tx }));
  if (answer.kind === 'refused') return answer;
  write({ state: 'applied', answer });
  await command.reply(answer);
  return answer;
}

/** Commits the work or, if its outcome is a refusal, only that. */
async function settle(
  command: ReceivedCommand,
  options: TransactionOptions,
  work: (tx: Transaction) => Promise<Outcome | undefined>,
): Promise<void> {
  const outcome = await commitIf(command.backend.db, isNoRefusal, work, { ...options, retries: 2 });
  if (outcome?.kind === 'refused') await recordRefusal(command, outcome);
}

async function recordRefusal(command: ReceivedCommand, outcome: Outcome): Promise<void> {
  if (command.header.insist || command.header.phase === 'undo') return command.reply(outcome);
  // The rollback let go of the fence, so a duplicate may have been answered since. Then that answer stands.
  await command.backend.db.transaction(async (tx) => {
    if (!(await command.admit(tx))) return;
    command.save(tx, { state: 'refused', answer: outcome });
    await command.reply(outcome);
  });
}
