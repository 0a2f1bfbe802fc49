import type { Server } from 'leasehold/http';
import Type from 'typebox';
import { Closed, List, NoContent, operators as config } from '../route-conventions.ts';
import { Datasource, type Datasources } from './datasources.ts';

const Name = Type.String({
  pattern: '^[a-z0-9]([a-z0-9_-]{0,61}[a-z0-9])?$',
  description: '1 to 63 of a-z, 0-9 and inner hyphens or underscores.',
});
const Url = Type.String({ maxLength: 2000, writeOnly: true });

export function datasourceRoutes(app: Server, datasources: Datasources): void {
  const about = (operationId: string, summary: string) => ({ tags: ['datasources'], operationId, summary });
  const params = Type.Object({ name: Type.String() });

  app.get(
    '/datasources',
    { config, schema: { ...about('listDatasources', 'Servers for tenants'), response: { 200: List(Datasource) } } },
    async () => ({ items: await datasources.list() }),
  );

  app.post(
    '/datasources',
    {
      config,
      schema: {
        ...about('addDatasource', 'Add a PostgreSQL server'),
        body: Closed({ name: Name, url: Url }),
        response: { 201: Datasource },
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
        ...about('changeDatasource', 'Change the user, password or options'),
        params,
        body: Closed({ url: Url }),
        response: { 200: Datasource },
      },
    },
    ({ params: { name }, body }) => datasources.changeUrl(name, body.url.trim()),
  );

  app.delete(
    '/datasources/:name',
    {
      config,
      schema: { ...about('removeDatasource', 'Remove a server with no tenants'), params, response: { 204: NoContent } },
    },
    async ({ params: { name } }, reply) => {
      await datasources.remove(name);
      return reply.code(204).send(null);
    },
  );
}
