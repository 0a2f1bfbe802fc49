import type { Transaction } from 'leasehold/datasource';
import type { DataOf, Message } from 'leasehold/messaging';
import type { Command, ResultOf } from '../definition/command.ts';
import type { Refusal } from '../definition/refuse.ts';

export interface ExternalCommandContext {
  readonly message: Message;
  /** The same for every attempt at this command, and for no other command. Give it to the outside system. */
  readonly idempotencyKey: string;
  /** In a compensation or a confirmation: the `idempotencyKey` that the step's action was given. */
  readonly actionKey: string | undefined;
}

export interface CommandContext extends ExternalCommandContext {
  /** Holds the handler's writes, the fence and the reply. It is also the transaction in scope. */
  readonly tx: Transaction;
}

type Answer<C extends Command> = ResultOf<C> | Refusal<C['refusals'][number]>;

/** Returns the contract's result or `refuse(reason)`. An error is a technical failure, which the saga retries. */
export type CommandHandler<C extends Command, Context = CommandContext> = (
  data: DataOf<C>,
  context: Context,
) => Answer<C> | Promise<Answer<C>>;
