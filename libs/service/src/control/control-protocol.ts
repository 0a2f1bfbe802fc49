import Type, { type Static } from 'typebox';
import { ProfileChanges } from '../profiles/tenant-profile.ts';
import { SETTING_NAME } from '../settings/define-setting.ts';

const ServiceName = Type.String({
  pattern: '^[a-z]([a-z0-9-]{0,38}[a-z0-9])?$',
  description: "Must be a service's name, in a-z, 0-9 and inner hyphens.",
});

/** The name of a zone, in lower case. */
export const ZONE = /^[a-z0-9][a-z0-9._-]{0,62}$/;

const SettingValue = Type.Object({
  /** The setting's name. */
  name: Type.String(),
  /** The one service that the value is for, if any. */
  service: Type.Optional(Type.String()),
  /** The one configuration profile that it is for, if any. */
  profile: Type.Optional(Type.String()),
  /** The one tenant that it is for, if any. */
  tenant: Type.Optional(Type.String()),
  /** The life of the tenant that the value was set for. */
  life: Type.Optional(Type.String()),
  /** JSON that fitted the setting's schema when it was stored. */
  value: Type.Unknown(),
});
export type SettingValue = Static<typeof SettingValue>;

/** A further PostgreSQL server. `url` is an `ENC(...)` value wherever it is stored or sent. */
const SealedDataSource = Type.Object({
  /** The name by which tenants are placed on it. */
  name: Type.String(),
  /** Its address with an administrator's login, encrypted with the platform's keyring. */
  url: Type.String({ pattern: '^ENC\\(' }),
});
export type SealedDataSource = Static<typeof SealedDataSource>;

const Instance = Type.Object({
  /** New at each start. */
  id: Type.String(),
  /** The service that it is an instance of. */
  service: ServiceName,
  /** Where gateways reach it. */
  url: Type.String({ pattern: '^https?://[^\\s/@]+/?$', maxLength: 300 }),
  /** Its share of the requests, relative to the service's other instances. */
  weight: Type.Integer({ minimum: 0, maximum: 1000 }),
  /** Where it runs. Callers prefer the instances in their own zone. */
  zone: Type.Optional(Type.String({ pattern: ZONE.source })),
});
/** A running process of a service, as control lists it. */
export type Instance = Static<typeof Instance>;

const ControlState = Type.Object({
  /** It changes whenever the state does, and is -1 until an instance has had one. */
  revision: Type.Integer(),
  /** The stored values that apply to the asking service and its configuration profile. */
  settings: Type.Array(SettingValue),
  /** The values of plans, apart from the others, so that an instance of the first release never meets them. */
  planSettings: Type.Optional(Type.Array(SettingValue)),
  /** The PostgreSQL servers that operators have added. */
  datasources: Type.Array(SealedDataSource),
  /** The instances that are registered. */
  instances: Type.Array(Instance),
  /** Tenants that are suspended, although a service's catalog may not say so yet. */
  suspending: Type.Optional(Type.Array(Type.String())),
  /** Tenants whose id was another's before, with the Unix time at which they were created. */
  reusedIds: Type.Optional(
    Type.Array(
      Type.Object({
        /** The tenant's id. */
        tenant: Type.String(),
        /** In seconds. Tokens that were issued earlier are refused. */
        since: Type.Integer(),
      }),
    ),
  ),
  /** The position of an instance that has every change to the tenants' profiles. */
  profiles: Type.Optional(Type.String()),
  /** The position of an instance that has every revocation. */
  revocations: Type.Optional(Type.String()),
});
/** What control tells an instance. It keeps a copy, so that it can serve and restart while control is down. */
export type ControlState = Static<typeof ControlState>;

const Registration = Type.Object({
  service: ServiceName,
  url: Instance.properties.url,
  weight: Instance.properties.weight,
  zone: Instance.properties.zone,
  /** Whether the service keeps tenants' data, and so takes part in creating, moving and deleting them. */
  tenants: Type.Boolean(),
  settings: Type.Array(
    Type.Object({
      name: Type.String({ pattern: SETTING_NAME.source, maxLength: 100 }),
      description: Type.String(),
      schema: Type.Record(Type.String(), Type.Unknown()),
      default: Type.Unknown(),
    }),
    { maxItems: 1000 },
  ),
});
export type Registration = Static<typeof Registration>;

/** One datasource as one instance sees it. The counts are those of the datasource's server, to which the budget applies. */
const DataSourceReport = Type.Object({
  name: Type.String(),
  server: Type.String(),
  status: Type.Enum(['unknown', 'healthy', 'sick']),
  error: Type.Optional(Type.String()),
  lagSeconds: Type.Optional(Type.Number()),
  budget: Type.Integer(),
  open: Type.Integer(),
  busy: Type.Integer(),
  waiting: Type.Integer(),
});
export type DataSourceReport = Static<typeof DataSourceReport>;

/** What an instance says of itself with each renewal of its lease. */
const Report = Type.Object({
  ready: Type.Boolean(),
  problems: Type.Array(Type.String()),
  figures: Type.Record(Type.String(), Type.Number()),
  datasources: Type.Array(DataSourceReport),
});
export type Report = Static<typeof Report>;

export const TENANTS_IN_USAGE_REPORT = 2000;

const Count = Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });

const TenantUsage = Type.Object({
  tenant: Type.String({ pattern: '^[ -~]{1,200}$' }),
  life: Type.String({ format: 'uuid' }),
  /** How long ago the counting began. Unlike an instant, it means the same on every clock. */
  ageMs: Type.Number({ minimum: 0, maximum: 1e12 }),
  requests: Count,
  errors: Count,
  databaseMs: Type.Number({ minimum: 0 }),
  messages: Count,
  /** Given when it has been measured anew. */
  bytes: Type.Optional(Count),
});
export type TenantUsage = Static<typeof TenantUsage>;

/** What tenants have used of one instance since its last such report. */
const UsageReport = Type.Object({
  service: ServiceName,
  tenants: Type.Array(TenantUsage, { maxItems: TENANTS_IN_USAGE_REPORT }),
});
export type UsageReport = Static<typeof UsageReport>;

/** The bodies that pass between instances and `control`, and the length of a lease. */
export const controlProtocol = {
  ControlState,
  Instance,
  ProfileChanges,
  Registration,
  Report,
  SealedDataSource,
  ServiceName,
  UsageReport,
  /** The claim in which control's tokens name their tenant's life. */
  lifeClaim: 'tenant_life',
  leaseMs: 10_000,
  /**
   * A plan's value is stored and sent as that of the tenant `plan:<name>`, which cannot exist. So the first release
   * passes it on, and applies it to nobody.
   */
  planPrefix: 'plan:',
} as const;
