import type { Transaction, TransactionOptions } from 'leasehold/datasource';
import type { CommitSharing } from '#datasource-internal';
import { commitIf } from '#tenancy-internal';
import type { Outcome } from '../machine/trigger.ts';
import { isNoRefusal } from '../protocol/check-outcome.ts';
import type { CommandContext } from './command-handler.ts';
import type { ReceivedCommand } from './received-command.ts';

type Handler = (data: unknown, context: CommandContext) => unknown;

/** The handler's writes, the fence and the reply commit together. */
export function handleInTransaction(command: ReceivedCommand, handler: Handler, sharing: CommitSharing): Promise<void> {
  return sharing.run(command.message.tenant, {
    alone: (options) => behindLock(command, handler, options),
    shared: (options) => asFirst(command, handler, options),
  });
}

async function behindLock(command: ReceivedCommand, handler: Handler, options: TransactionOptions): Promise<void> {
  const handle = async (tx: Transaction): Promise<Outcome | undefined> => {
    const fence = await command.admit(tx);
    if (!fence) return undefined;
    const answer = command.toOutcome(await handler(command.data, { ...command.context, tx }));
    if (answer.kind === 'refused') return answer;
    command.save(tx, command.header.phase === 'undo' ? command.undoing(fence, 'undone') : { state: 'applied', answer });
    await command.reply(answer);
    return answer;
  };
  const outcome = await commitIf(command.backend.db, isNoRefusal, handle, { ...options, retries: 2 });
  if (outcome?.kind === 'refused') await recordRefusal(command, outcome);
}

/**
 * Locking the fence would cost each turn of a shared transaction a second round trip. So it is only looked for, and
 * written last: if a duplicate or a compensation has come in between, that write fails and undoes the handler's.
 */
async function asFirst(command: ReceivedCommand, handler: Handler, options: TransactionOptions): Promise<boolean> {
  if (!(await command.isFirst())) return false;
  const handle = async (tx: Transaction): Promise<Outcome> => {
    const answer = command.toOutcome(await handler(command.data, { ...command.context, tx }));
    if (answer.kind === 'refused') return answer;
    command.add(tx, { state: 'applied', answer });
    await command.reply(answer);
    return answer;
  };
  try {
    const outcome = await commitIf(command.backend.db, isNoRefusal, handle, { ...options, retries: 2 });
    if (outcome.kind === 'refused') await recordRefusal(command, outcome);
    return true;
  } catch (error) {
    // Whatever the failure, a fence that has appeared meanwhile has the right answer.
    if (await command.isFirst()) throw error;
    return false;
  }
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
