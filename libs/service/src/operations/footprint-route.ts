import type { Server } from 'leasehold/http';
import Type from 'typebox';
import type { AddedServers } from '../tenants/added-servers.ts';
import { operation } from './conventions.ts';

/** Tells an operator what removing a datasource leaves on its server. */
export function footprintRoute(app: Server, servers: Pick<AddedServers, 'footprint'>): void {
  app.get(
    '/ops/datasources/:name/footprint',
    operation('getFootprint', "The service's own databases and roles on a server that was added", {
      params: Type.Object({ name: Type.String() }),
    }),
    ({ params: { name } }) => servers.footprint(name),
  );
}
