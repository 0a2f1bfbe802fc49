import { tenancyError } from '../../errors.ts';
import type { EntityDescription } from '../../schema/entities/describe-entities.ts';
import type { StorageModule } from '../../schema/storage/storage-module.ts';
import { PUBLISHED } from './history-protocol.ts';

/** Passes on the word of triggers that they have written to the outbox, which no code in the process has seen. */
export function publishedChanges(entities: readonly EntityDescription[], storage: readonly StorageModule[]) {
  const publisher = entities.find(({ publish }) => publish);
  if (publisher && !storage.some(({ name }) => name === 'messaging')) {
    throw tenancyError(
      'entity-invalid',
      `${publisher.name} publishes its changes. Add messagingStorage to \`storage\`.`,
    );
  }
  const listeners = new Set<(tenant: string) => void>();
  const onNotice = (tenant: string, code: string) => {
    if (code === PUBLISHED) for (const listener of listeners) listener(tenant);
  };
  return {
    onNotice: publisher && onNotice,
    listen: (listener: (tenant: string) => void) => {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
