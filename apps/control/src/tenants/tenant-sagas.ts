import { defineSaga, type SagaFailure } from 'leasehold/saga';
import { controlProtocol, tenantCommands } from 'leasehold/service';
import Type from 'typebox';
import { Isolation, TenantId } from './tenant.ts';

/** Each runs in the transaction that ends its saga. */
export interface SagaEndings {
  provisioned(id: string, services: string[]): Promise<void>;
  notProvisioned(id: string, why: string): Promise<void>;
  statusChanged(id: string, suspended: boolean): Promise<void>;
  deleted(id: string): Promise<void>;
  notDeleted(id: string, why: string): Promise<void>;
}

const common = { id: TenantId, services: Type.Array(Type.String()), suspended: Type.Boolean() };

/** Creating a database copies a template and forces a checkpoint, which can take long on a busy server. */
const policy = { timeout: '2m', retries: 2 };

export function defineTenantSagas(endings: SagaEndings) {
  const provision = defineSaga({
    name: 'provision-tenant',
    version: 1,
    input: Type.Object({
      ...common,
      isolation: Isolation,
      datasource: Type.Optional(controlProtocol.SealedDatasource),
    }),
  })
    .each('provision', {
      ...policy,
      over: ({ input }) => input.services,
      send: (service) => tenantCommands(service).provision,
      data: ({ input: { id, isolation, datasource, suspended } }) => ({ id, isolation, datasource, suspended }),
      undo: (service) => tenantCommands(service).unprovision,
      undoData: ({ input: { id } }) => ({ id }),
    })
    .onCompleted(({ input }) => endings.provisioned(input.id, input.services))
    .onCompensated(({ input, failure }) => endings.notProvisioned(input.id, explain(failure, input.services)));

  const changeStatus = defineSaga({ name: 'change-tenant-status', version: 1, input: Type.Object(common) })
    .pointOfNoReturn()
    .each('change', {
      ...policy,
      over: ({ input }) => input.services,
      send: (service) => tenantCommands(service).setStatus,
      data: ({ input: { id, suspended } }) => ({ id, suspended }),
    })
    .onCompleted(({ input }) => endings.statusChanged(input.id, input.suspended));

  // Dropped data cannot be brought back, so every service first shows that it can act, by closing the tenant.
  const remove = defineSaga({ name: 'delete-tenant', version: 1, input: Type.Object(common) })
    .each('close', {
      ...policy,
      over: ({ input }) => input.services,
      send: (service) => tenantCommands(service).setStatus,
      data: ({ input: { id } }) => ({ id, suspended: true }),
      undo: (service) => tenantCommands(service).setStatus,
      undoData: ({ input: { id, suspended } }) => ({ id, suspended }),
    })
    .pointOfNoReturn()
    .each('remove', {
      ...policy,
      over: ({ input }) => input.services,
      send: (service) => tenantCommands(service).remove,
      data: ({ input: { id } }) => ({ id }),
    })
    .onCompleted(({ input }) => endings.deleted(input.id))
    .onCompensated(({ input, failure }) => endings.notDeleted(input.id, explain(failure, input.services)));

  return { provision, changeStatus, remove };
}

function explain({ index, reason, message = reason }: SagaFailure, services: readonly string[]): string {
  return index === undefined ? message : `${services[index]}: ${message}`;
}
