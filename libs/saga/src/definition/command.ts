import type { CommandContract } from 'leasehold/messaging';
import type { Static, TSchema } from 'typebox';

export type Command = CommandContract;

/** What a command's participant answers; nothing, if the contract declares no result. */
export type ResultOf<C extends Command> = C extends { result: infer Schema extends TSchema } ? Static<Schema> : void;

export function isCommand(value: unknown): value is Command {
  return typeof value === 'object' && value !== null && 'kind' in value && value.kind === 'command';
}
