import type { Sagas } from 'leasehold/saga';
import type { Tenancy } from 'leasehold/tenancy';
import type { AddedServers } from './added-servers.ts';
import { tenantCommands } from './tenant-commands.ts';

/** DDL on other databases cannot share a transaction with the fence; each of these is safe to run again instead. */
const external = { external: true } as const;

export function handleTenantCommands(service: string, sagas: Sagas, { tenants }: Tenancy, servers: AddedServers): void {
  const { provision, setStatus, remove } = tenantCommands(service);

  sagas.handle(
    provision,
    async ({ id, isolation, datasource, suspended }) => {
      await tenants.provision({ id, isolation, source: await servers.prepare(datasource) });
      if (suspended) await tenants.suspend(id);
    },
    external,
  );

  sagas.handle(
    setStatus,
    async ({ id, suspended }) => {
      await (suspended ? tenants.suspend(id) : tenants.resume(id));
    },
    external,
  );

  sagas.handle(remove, ({ id }) => tenants.delete(id), external);
}
