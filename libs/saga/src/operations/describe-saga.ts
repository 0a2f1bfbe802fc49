import type { SagaRecord } from '../backend.ts';
import type { SagaPlan } from '../definition/plan.ts';
import { decisionsFor } from '../machine/operate.ts';
import { isOpen, nameOf, resultsOf, statusOf } from '../machine/saga-state.ts';
import type { HistoryEntry } from '../machine/transition.ts';
import type { SagaDetail } from './saga-views.ts';

export function describeSaga(
  tenant: string,
  record: SagaRecord,
  entries: readonly HistoryEntry[],
  plan: SagaPlan | undefined,
): SagaDetail {
  const { id, name, version, input, state } = record;
  const history = entries.map(({ correlationId, ...entry }) => ({ ...entry, at: new Date(entry.at) }));
  return {
    tenant,
    id,
    name,
    version,
    status: statusOf(state),
    failure: state.failure,
    startedAt: history[0]!.at,
    updatedAt: history.at(-1)!.at,
    input,
    correlationId: entries[0]!.correlationId,
    decisions: plan ? decisionsFor(plan, state) : [],
    results: resultsOf(state),
    pending: state.tasks.filter(isOpen).map((task) => ({
      step: nameOf(task),
      phase: task.phase,
      attempt: task.attempt,
      stuck: task.status === 'stuck',
      dueAt: task.dueAt === undefined ? undefined : new Date(task.dueAt),
      error: task.error,
    })),
    history,
  };
}
