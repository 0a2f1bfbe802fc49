import type { Server } from 'leasehold/http';
import Type from 'typebox';
import { Closed, List, NoContent, operators as config } from '../route-conventions.ts';
import { DataSource, type DataSources } from './datasources.ts';

const Name = Type.String({
  pattern: '^[a-z0-9]([a-z0-9_-]{0,61}[a-z0-9])?$',
  description: 'Must be 1 to 63 of a-z, 0-9 and inner hyphens or underscores.',
});
const Url = Type.String({ maxLength: 2000, writeOnly: true });

export function dataSourceRoutes(app: Server, datasources: DataSources): void {
  const about = (operationId: string, summary: string) => ({ tags: ['datasources'], operationId, summary });
  const params = Type.Object({ name: Type.String() });

  app.get(
    '/datasources',
    { config, schema: { ...about('listDataSources', 'Servers for tenants'), response: { 200: List(DataSource) } } },
    async () => ({ items: await datasources.list() }),
  );

  app.post(
    '/datasources',
    {
      config,
      schema: {
        ...about('addDataSource', 'Add a PostgreSQL server'),
        body: Closed({ name: Name, url: Url }),
        response: { 201: DataSource },
      },
    },
    async ({ body }, reply) => {
      reply.code(201);
      return datasources.add(body.name, body.url.trim());
    },
  );

  app.put(
    '/datasources/:name',
    {
      config,
      schema: {
        ...about('changeDataSource', 'Change the user, password or options'),
        params,
        body: Closed({ url: Url }),
        response: { 200: DataSource },
      },
    },
    ({ params: { name }, body }) => datasources.changeUrl(name, body.url.trim()),
  );

  app.delete(
    '/datasources/:name',
    {
      config,
      schema: { ...about('removeDataSource', 'Remove a server with no tenants'), params, response: { 204: NoContent } },
    },
    async ({ params: { name } }, reply) => {
      await datasources.remove(name);
      return reply.code(204).send(null);
    },
  );
}
