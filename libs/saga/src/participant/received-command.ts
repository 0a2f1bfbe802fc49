import { hash } from 'node:crypto';
import type { Transaction } from 'leasehold/datasource';
import type { Message } from 'leasehold/messaging';
import type { ParticipantBackend } from '../backend.ts';
import type { Command } from '../definition/command.ts';
import { sagaError } from '../errors.ts';
import type { Outcome } from '../machine/trigger.ts';
import { outcomeOf, outcomeProblem } from '../protocol/check-outcome.ts';
import { expiryOf, readSagaHeader, type SagaHeader } from '../protocol/saga-header.ts';
import { replyContract } from '../protocol/saga-contracts.ts';
import type { ExternalCommandContext } from './command-handler.ts';
import { checkFence, type Fence, type FenceCheck } from './fence.ts';

export type ReceivedCommand = ReturnType<typeof receiveCommand>;

/** One arrival of a command at its participant, and the operations that both kinds of handler share. */
export function receiveCommand(backend: ParticipantBackend, contract: Command, data: unknown, message: Message) {
  const { fences, outbox, logger, now } = backend;
  const header = readSagaHeader(message.headers) ?? plainHeader(message);
  const { replyTo, saga, run, task, phase, attempt } = header;
  /** An action and its compensation meet at one fence. A confirmation has its own. */
  const fenceKey = phase === 'confirm' ? `${run}/${task}/confirm` : `${run}/${task}`;
  const keyFor = (of: string) => digest(message.tenant, run, task, of);
  const actionKey = phase === 'action' ? undefined : (header.actionKey ?? keyFor('action'));
  const context: ExternalCommandContext = { message, idempotencyKey: keyFor(phase), actionKey };

  function judge(fence: Fence): FenceCheck {
    // After a restore, a command that the saga counts as done may have to be carried out again, however old it is.
    const late = now() > expiryOf(header) && message.time.getTime() > (backend.recoveredAt?.() ?? -Infinity);
    return checkFence(fence, header, now() - backend.fenceRetention, late);
  }

  /** Whether this is the usual command: the first to reach its fence, and in time. It locks nothing. */
  async function isFirst(): Promise<boolean> {
    return phase !== 'undo' && !(await fences.exists(fenceKey)) && judge({ state: 'new' }).kind === 'run';
  }

  /** Locks the fence, and returns it if the handler is to run. Otherwise the command has been dealt with. */
  async function admit(tx: Transaction): Promise<Fence | undefined> {
    const fence = await fences.lock(tx, fenceKey);
    const check = judge(fence);
    if (check.kind === 'run') return fence;
    if (check.fence) save(tx, check.fence);
    if (check.outcome) await reply(check.outcome);
    return undefined;
  }

  function toOutcome(returned: unknown): Outcome {
    const outcome = outcomeOf(returned, contract.result !== undefined);
    const problem = outcomeProblem(contract, outcome);
    if (problem) throw sagaError('saga-result-invalid', problem);
    return outcome;
  }

  /** The fence after this compensation has begun or ended. */
  function undoing({ calls }: Fence, state: 'undoing' | 'undone'): Fence {
    const { context, name, version } = contract;
    return calls ? { state, calls, undo: { context, name, version, data } } : { state };
  }

  const traced = (fence: Fence): Fence =>
    fence.state === 'applied' && replyTo ? { ...fence, origin: `${replyTo}/${saga}` } : fence;
  const save = (tx: Transaction, fence: Fence) => fences.save(tx, fenceKey, traced(fence));
  const add = (tx: Transaction, fence: Fence) => fences.add(tx, fenceKey, traced(fence));

  async function reply(outcome: Outcome): Promise<void> {
    if (replyTo) {
      await outbox.publish(replyContract(replyTo), { saga, run, task, phase, attempt, outcome });
    } else if (outcome.kind === 'refused') {
      const { type, id, tenant } = message;
      logger.warn({ type, id, tenant, reason: outcome.reason }, 'A command that expects no reply was refused');
    }
  }

  return { backend, data, message, header, fenceKey, context, isFirst, admit, toOutcome, undoing, save, add, reply };
}

const digest = (...parts: string[]) => hash('sha256', JSON.stringify(parts)).slice(0, 32);

/** A command from outside any saga is an action of its own, fenced by its message id. */
function plainHeader({ source, id, type }: Message): SagaHeader {
  return { saga: id, run: digest(source, id), task: type, phase: 'action', attempt: 1, since: Infinity };
}
