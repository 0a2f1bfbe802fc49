import { messageOf } from 'leasehold/core';
import { currentScope, requireScope, withTenant } from 'leasehold/tenancy';
import type { SagaBackend } from './backend.ts';
import { sagaError } from './errors.ts';
import type { Operation } from './machine/trigger.ts';
import { describeSaga } from './operations/describe-saga.ts';
import { createOrchestrator } from './orchestrator/orchestrator.ts';
import { Registry } from './orchestrator/registry.ts';
import { isSagaId, sagaNotFound } from './orchestrator/saga-id.ts';
import { createParticipant } from './participant/participant.ts';
import { MAX_TEXT_LENGTH, toJson } from './protocol/limits.ts';
import { replyContract } from './protocol/saga-contracts.ts';
import type { ResolveOptions, Sagas } from './sagas.ts';

/** The part of `Sagas` that concerns one saga at a time, and so runs on any backend. */
export type SagaEngine = Omit<Sagas, 'list' | 'stats' | 'steps' | 'purge'>;

export function createEngine(backend: SagaBackend, registry = new Registry()): SagaEngine {
  const { register, start, signal, operate } = createOrchestrator(backend, registry);

  async function read(id: string) {
    const found = isSagaId(id) ? await backend.sagas.read(id) : undefined;
    if (!found) throw sagaNotFound(id);
    return describeSaga(requireScope().tenant, found.record, found.history, registry.planFor(found.record));
  }

  const decide =
    (type: Operation['type']) =>
    async (id: string, { tenant, actor = currentScope()?.actor, note, step, result }: ResolveOptions = {}) =>
      asTenant(tenant, async () => {
        await operate(id, { type, actor, note: note?.slice(0, MAX_TEXT_LENGTH), step, result: storable(result) });
        return read(id);
      });

  return {
    register,
    start,
    signal,
    handle: createParticipant(backend),
    repliesTo: (...services) => backend.publishes?.(...services.map(replyContract)),
    get: async (id, { tenant } = {}) => asTenant(tenant, () => read(id)),
    retry: decide('retry'),
    abort: decide('abort'),
    resolve: decide('resolve'),
  };
}

function asTenant<T>(tenant: string | undefined, work: () => Promise<T>): Promise<T> {
  const scope = currentScope();
  return tenant === undefined || tenant === scope?.tenant ? work() : withTenant(tenant, work, { actor: scope?.actor });
}

function storable(result: unknown): unknown {
  try {
    return toJson(result);
  } catch (error) {
    throw sagaError('saga-result-invalid', messageOf(error));
  }
}
