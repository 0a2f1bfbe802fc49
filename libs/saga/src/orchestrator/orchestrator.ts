import { describeIssues, messageOf, newId } from 'leasehold/core';
import type { Transaction, TransactionOptions } from 'leasehold/datasource';
import { CommitSharing } from '#datasource-internal';
import type { Contract } from 'leasehold/messaging';
import { requireScope } from 'leasehold/tenancy';
import type { OrchestratorBackend, SagaRecord } from '../backend.ts';
import type { SignalContract } from '../definition/define-signal.ts';
import { commandsOf, stepNamed, type SagaPlan } from '../definition/plan.ts';
import type { SagaDefinition } from '../definition/saga-builder.ts';
import { sagaError } from '../errors.ts';
import { advance, INITIAL_STATE, type Advance } from '../machine/advance.ts';
import { findTask, nextDueAt, type SagaState } from '../machine/saga-state.ts';
import type { Attempt, Operation, Outcome, Trigger } from '../machine/trigger.ts';
import { takerOf } from '../machine/waits.ts';
import { outcomeProblem } from '../protocol/check-outcome.ts';
import { describeError, toJson } from '../protocol/limits.ts';
import { replyContract, timerContract } from '../protocol/saga-contracts.ts';
import { checkedSignal, checkEventVersion } from './check-arrival.ts';
import { createEventRouter, eventKeysOf } from './event-router.ts';
import { execute, type RunningSaga } from './execute.ts';
import { RecentSagas } from './recent-sagas.ts';
import type { Registry } from './registry.ts';
import { isSagaId, sagaNotFound } from './saga-id.ts';

/** How long a message for an unknown version waits before it looks for an instance that knows it again. */
const UNKNOWN_VERSION_PAUSE = '5s';
const IN_OWN_TRANSACTION = { retries: 2 };

type RunRef = { saga: string; run: string };
type Answer = Attempt & { outcome: Outcome };

/** Stores each transition, its commands and its timer in one transaction. */
export function createOrchestrator(backend: OrchestratorBackend, registry: Registry) {
  const { db, outbox, sagas, eventKeys, logger } = backend;
  const Reply = replyContract(backend.service);
  const Timer = timerContract(backend.service);
  const recent = new RecentSagas();
  const sharing = new CommitSharing();

  const moment = (now = backend.now()) => ({ now, random: backend.random });

  const subscribeToEvents = createEventRouter(backend, (contract, event) =>
    receive(contract, event, async (tx, record, plan) => {
      const arrival = { type: 'arrival', source: event.type, key: event.key, data: event.data } as const;
      const taker = takerOf(plan, record.state, arrival);
      if (taker) checkEventVersion(taker.step, taker.wait, event.version);
      await apply(tx, record, plan, arrival);
    }),
  );

  function register(...definitions: SagaDefinition[]): void {
    const listening = !registry.isEmpty;
    for (const definition of definitions) registry.add(definition);
    backend.publishes?.(...definitions.flatMap(({ plan }) => commandsOf(plan)));
    subscribeToEvents(definitions.map(({ plan }) => plan));
    if (listening || registry.isEmpty) return;
    backend.publishes?.(Timer);

    // Neither needs the inbox: the machine ignores a reply or a tick that it has seen.
    backend.subscribe(
      Reply,
      (reply) =>
        sharing.run(requireScope().tenant, {
          alone: (options) => receiveReply(reply, options),
          shared: (options) => receiveReply(reply, options).then(() => true),
        }),
      { schedule: (_, { tenant }) => ({ isLight: () => sharing.isSharing(tenant) }) },
    );
    backend.subscribe(Timer, (timer) =>
      receive(Timer, timer, async (tx, record, plan) => {
        if (record.timerAt !== timer.at) return;
        // The timer goes by the database's clock, which may be ahead of this one.
        await apply(tx, { ...record, timerAt: null }, plan, { type: 'tick' }, Math.max(backend.now(), timer.at));
      }),
    );
  }

  async function receiveReply(reply: RunRef & Answer, options?: TransactionOptions): Promise<void> {
    if (await receiveFromMemory(reply)) return;
    await receive(
      Reply,
      reply,
      (tx, record, plan) => apply(tx, record, plan, triggerOf(plan, record.state, reply)),
      options,
    );
  }

  /**
   * Most replies only lead to the next command. If this process wrote the saga last, that takes one round trip and no
   * read. False means that the row has to be locked and read after all, which is right whatever went wrong here.
   */
  async function receiveFromMemory(reply: RunRef & Answer): Promise<boolean> {
    const record = recent.take(requireScope(), reply.run);
    const plan = record?.id === reply.saga ? registry.planFor(record) : undefined;
    if (!record || !plan) return false;
    const saga = runningSaga(record, plan);
    const first = advance(saga, record.state, triggerOf(plan, record.state, reply), moment());
    if (first.history.length === 0) return false;
    const write = async (tx: Transaction) => store(tx, record, await execute(backend, saga, first, { locked: false }));
    return (await Promise.allSettled([db.transaction(write)]))[0].status === 'fulfilled';
  }

  function receive(
    contract: Contract,
    data: RunRef,
    handle: (tx: Transaction, record: SagaRecord, plan: SagaPlan) => Promise<void>,
    options?: TransactionOptions,
  ): Promise<void> {
    return db.transaction(
      async (tx) => {
        const record = await sagas.lock(tx, data.saga);
        if (record?.run !== data.run || record.state.ended) return;
        const plan = registry.planFor(record);
        if (plan) return handle(tx, record, plan);
        logger.error(
          { err: unknownVersion(record), tenant: requireScope().tenant, saga: data.saga },
          'A saga has to wait',
        );
        await outbox.publish(contract, data, { delay: UNKNOWN_VERSION_PAUSE });
      },
      { ...options, ...IN_OWN_TRANSACTION },
    );
  }

  async function start(definition: SagaDefinition, given: unknown, options: { id?: string } = {}) {
    const { id = newId() } = options;
    const key = registry.keyOf(definition);
    const input = checkedInput(definition, id, given);
    const { tenant } = requireScope();
    const saga = { plan: definition.plan, tenant, id, run: backend.newRun?.(tenant) ?? newId(), input };
    const keys = eventKeysOf(saga);
    const first = advance(
      saga,
      keys.length > 0 ? { ...INITIAL_STATE, eventKeys: keys } : INITIAL_STATE,
      { type: 'start' },
      moment(),
    );
    first.history[0]!.correlationId = requireScope().correlationId;
    const timerAt = nextDueAt(first.state) ?? null;
    const record: SagaRecord = { ...key, id, run: saga.run, input, state: first.state, revision: 1, timerAt };

    return db.transaction(async (tx) => {
      await backend.admitStart?.(tx, options.id);
      // The row comes before any work, so that a second start waits here and then does none. A new id has no second.
      if (options.id === undefined) {
        sagas.add(tx, record, first.history);
      } else if (!(await sagas.insert(tx, record, first.history))) {
        const other = await sagas.lock(tx, id);
        if (other && other.name !== key.name) {
          throw sagaError('saga-id-taken', `"${id}" is the id of a ${other.name} saga. Give ${key.name} another.`);
        }
        return { id, started: false };
      }
      for (const awaited of first.state.eventKeys ?? []) eventKeys.add(tx, record, awaited);
      const next = await execute(backend, saga, { state: first.state, dispatched: first.dispatched, history: [] });
      if (next.history.length > 0) await store(tx, { ...record, timerAt: null }, next);
      else await afterWriting(tx, record, null);
      return { id, started: true };
    });
  }

  async function lock(tx: Transaction, id: string) {
    const record = isSagaId(id) ? await sagas.lock(tx, id) : undefined;
    if (!record) throw sagaNotFound(id);
    return record;
  }

  function planOf(record: SagaRecord): SagaPlan {
    const plan = registry.planFor(record);
    if (plan) return plan;
    throw unknownVersion(record);
  }

  async function signal(id: string, contract: SignalContract, given: unknown) {
    const data = checkedSignal(contract, given);
    const arrival = { type: 'arrival', source: contract.name, data, actor: requireScope().actor } as const;
    return db.transaction(async (tx) => {
      const record = await lock(tx, id);
      const taker = record.state.ended ? undefined : takerOf(planOf(record), record.state, arrival);
      if (!taker) return { accepted: false };
      // The saga's own version may have another schema under this name.
      if (taker.wait.signal !== contract) checkedSignal(taker.wait.signal!, data);
      await apply(tx, record, planOf(record), arrival);
      return { accepted: true };
    });
  }

  function operate(id: string, operation: Operation): Promise<void> {
    return db.transaction(async (tx) => {
      const record = await lock(tx, id);
      await apply(tx, record, planOf(record), operation);
    });
  }

  async function apply(tx: Transaction, record: SagaRecord, plan: SagaPlan, trigger: Trigger, now = backend.now()) {
    const saga = runningSaga(record, plan);
    const first = advance(saga, record.state, trigger, moment(now));
    if (first.history.length === 0 && trigger.type !== 'tick') return;
    await store(tx, record, await execute(backend, saga, first));
  }

  async function store(tx: Transaction, record: SagaRecord, next: Omit<Advance, 'dispatched'>) {
    const { state, history } = next;
    const written = { ...record, state, timerAt: nextTimer(record.timerAt, state), revision: record.revision + 1 };
    // The saga's row before the timer's, as everywhere: the other order could deadlock.
    sagas.update(tx, written, history);
    for (const { type, key } of record.state.eventKeys ?? []) {
      const stillAwaited = state.eventKeys?.some((other) => other.type === type && other.key === key);
      if (!stillAwaited) eventKeys.remove(tx, record, { type, key });
    }
    await afterWriting(tx, written, record.timerAt);
    for (const { event, step, phase, detail } of history) {
      if (event !== 'stuck') continue;
      const fields = { tenant: requireScope().tenant, saga: record.id, name: record.name, step, phase, detail };
      tx.afterCommit(() => logger.error(fields, 'A saga is stuck. Retry or resolve it'));
    }
  }

  async function afterWriting(tx: Transaction, record: SagaRecord, timerBefore: number | null): Promise<void> {
    const { id, run, timerAt: at } = record;
    const scope = requireScope();
    tx.afterCommit(() => recent.remember(scope, record));
    if (at === timerBefore) return;
    if (timerBefore !== null) await outbox.cancel(`${run}@${timerBefore}`);
    if (at !== null) await outbox.publish(Timer, { saga: id, run, at }, { id: `${run}@${at}`, at: new Date(at) });
  }

  return { register, start, signal, operate };
}

function checkedInput({ name, plan }: SagaDefinition, id: string, given: unknown): unknown {
  const invalid = (problem: string) => sagaError('saga-input-invalid', `Cannot start the saga "${name}". ${problem}`);
  if (!isSagaId(id)) throw invalid('An id is 1 to 200 characters of ASCII, with no spaces or control characters.');
  let input: unknown;
  try {
    input = toJson(given);
  } catch (error) {
    throw invalid(messageOf(error));
  }
  if (plan.input.accepts(input)) return input;
  throw invalid(describeIssues(plan.input.issues(input).slice(0, 10)));
}

function runningSaga({ id, run, input }: SagaRecord, plan: SagaPlan): RunningSaga {
  return { plan, tenant: requireScope().tenant, id, run, input };
}

/**
 * A saga has one timer, which is only ever moved to an earlier time: one that fires too soon just sets the next.
 * So a saga whose replies come in time writes and cancels one timer, however many steps it has.
 */
function nextTimer(timerAt: number | null, state: SagaState): number | null {
  const dueAt = nextDueAt(state);
  return dueAt === undefined ? null : Math.min(dueAt, timerAt ?? Infinity);
}

function triggerOf(plan: SagaPlan, state: SagaState, answer: Answer): Trigger {
  return { ...answer, type: 'reply', outcome: checked(plan, state, answer) };
}

/** A participant in another language, or with another copy of the contract, may answer what this one forbids. */
function checked(plan: SagaPlan, state: SagaState, { task: name, phase, outcome }: Answer): Outcome {
  const task = findTask(state, name, phase);
  const work = task && stepNamed(plan, task.step)?.[phase];
  if (!task || work?.kind !== 'remote' || phase !== 'action') return outcome;
  const problem = outcomeProblem(work.contract(task.item), outcome);
  return problem ? { kind: 'failed', message: describeError(problem) } : outcome;
}

function unknownVersion({ id, name, version, outline }: SagaRecord) {
  return sagaError(
    'saga-version-unknown',
    `The saga "${id}" began as ${name} version ${version}, with the steps ${outline}. ` +
      'Register that definition again, and give changed steps a new version.',
  );
}
