import type { Server } from 'leasehold/http';
import { controlProtocol } from 'leasehold/service';
import Type from 'typebox';
import { PLAN_NAME } from '../profiles/profile.ts';
import { Closed, DEFAULT_PAGE_SIZE, List, operators as config, Page, PageSize } from '../route-conventions.ts';
import { TenantId } from '../tenants/tenant.ts';
import { authorOf } from './refuse-lock-out.ts';
import type { SettingDeclarations } from './setting-declarations.ts';
import { SettingVersion, type SettingStore } from './setting-store.ts';

const Version = Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1 });

const Layer = Closed({
  service: Type.Optional(controlProtocol.ServiceName),
  profile: Type.Optional(Type.String({ minLength: 1, maxLength: 63 })),
  plan: Type.Optional(
    Type.String({
      pattern: PLAN_NAME.source,
      maxLength: 63,
      description: 'Must be a name of letters, digits, dots, hyphens and underscores.',
    }),
  ),
  tenant: Type.Optional(TenantId),
});

const SettingOverview = Type.Object({
  name: Type.String(),
  description: Type.String(),
  schema: Type.Unknown(),
  default: Type.Unknown(),
  services: Type.Array(Type.String()),
  values: Type.Array(SettingVersion),
});

interface Parts {
  settings: SettingStore;
  declarations: SettingDeclarations;
}

export function settingRoutes(app: Server, { settings, declarations }: Parts): void {
  const tags = ['settings'];
  const one = (operationId: string, summary: string) => ({
    tags,
    operationId,
    summary,
    params: Type.Object({ name: Type.String({ maxLength: 100 }) }),
    response: { 200: SettingVersion },
  });

  const summary = 'Declared settings, with their values in every layer';
  app.get(
    '/settings',
    { config, schema: { tags, operationId: 'listSettings', summary, response: { 200: List(SettingOverview) } } },
    async () => {
      const values = Map.groupBy(await settings.current(), ({ name }) => name);
      const declared = Map.groupBy(await declarations.all(), ({ name }) => name);
      const items = [...declared].map(([name, group]) => ({
        ...group[0]!,
        services: group.map(({ service }) => service),
        values: values.get(name) ?? [],
      }));
      return { items };
    },
  );

  const body = Closed({ value: Type.Unknown(), version: Type.Optional(Version) });
  app.put(
    '/settings/:name',
    { config, schema: { ...one('setSetting', 'Set the value of one layer'), querystring: Layer, body } },
    (request) => {
      const {
        params,
        query,
        body: { value, version },
      } = request;
      return settings.set(params.name, query, value, version, authorOf(request));
    },
  );

  const querystring = Closed({ ...Layer.properties, version: Type.Optional(Version) });
  app.delete(
    '/settings/:name',
    { config, schema: { ...one('removeSetting', 'Take the value of one layer away'), querystring } },
    ({ params, query: { version, ...layer } }) => settings.remove(params.name, layer, version),
  );

  app.get(
    '/settings/:name/history',
    {
      config,
      schema: {
        ...one('listSettingVersions', 'Every change, newest first'),
        querystring: Closed({ cursor: Type.Optional(Version), limit: PageSize }),
        response: { 200: Page(SettingVersion) },
      },
    },
    ({ params, query }) => settings.history(params.name, { limit: DEFAULT_PAGE_SIZE, ...query }),
  );

  const before = Type.Boolean({
    description: "Bring back what the version's layer held before it, which may be nothing.",
  });
  const past = Closed({ version: Version, before: Type.Optional(before) });
  app.post(
    '/settings/:name/rollback',
    { config, schema: { ...one('rollBackSetting', 'Bring a past version back'), body: past } },
    (request) => settings.rollBack(request.params.name, request.body, authorOf(request)),
  );
}
