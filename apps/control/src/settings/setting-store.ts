import type { Database } from 'leasehold/datasource';
import { Instant, invalidRequest } from 'leasehold/http';
import { controlProtocol } from 'leasehold/service';
import Type, { type Static } from 'typebox';
import { currentActor, type AuditLog } from '../audit/audit-log.ts';
import { controlError } from '../errors.ts';
import { instant, Nullable, toPage } from '../route-conventions.ts';
import type { Revision } from '../state/revision.ts';
import { ON_THE_WAY, refuseLockOut, type Author } from './refuse-lock-out.ts';
import type { SettingDeclarations } from './setting-declarations.ts';

/** Whom a value is for. With nothing named it is shared by all. */
export interface Layer {
  service?: string;
  profile?: string;
  plan?: string;
  tenant?: string;
}

export const SettingVersion = Type.Object({
  name: Type.String(),
  version: Type.Integer(),
  service: Nullable(Type.String()),
  profile: Nullable(Type.String()),
  plan: Nullable(Type.String()),
  tenant: Nullable(Type.String()),
  life: Nullable(Type.String({ description: 'The life of the tenant that it was set for.' })),
  value: Type.Unknown(),
  removed: Type.Boolean({ description: 'This version took the value away.' }),
  changedBy: Type.String(),
  changedAt: Instant,
});
export type SettingVersion = Static<typeof SettingVersion>;

type FollowedValue = Static<typeof controlProtocol.ControlState>['settings'][number];

const { planPrefix } = controlProtocol;
const OF_PLAN = `starts_with(tenant, '${planPrefix}')`;
const OF_LAYER = '(name, service, profile, tenant) = ($1, $2, $3, $4)';

const COLUMNS = `name, version, nullif(service, '') as service, nullif(profile, '') as profile,
  case when ${OF_PLAN} then substr(tenant, ${planPrefix.length + 1}) end as plan,
  case when not ${OF_PLAN} then nullif(tenant, '') end as tenant, life, value, value is null as removed,
  changed_by as "changedBy", ${instant('changed_at')} as "changedAt"`;

interface Parts {
  db: Database;
  revision: Revision;
  declarations: SettingDeclarations;
  audit: AuditLog;
}

interface Conditions {
  expected?: number;
  /** The version that is brought back. */
  past?: SettingVersion;
}

/** Settings' values. Every change is a new version, and none is ever rewritten. */
export class SettingStore {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  current(): Promise<SettingVersion[]> {
    return this.#select('is_current order by name, service, profile, tenant', []);
  }

  async valuesFor(service: string, profile = ''): Promise<Record<'settings' | 'planSettings', FollowedValue[]>> {
    const reaching = `is_current and service in ('', $1) and profile in ('', $2)`;
    const versions = await this.#select(reaching, [service, profile]);
    const { settings = [], planSettings = [] } = Object.groupBy(versions, ({ plan }) =>
      plan === null ? 'settings' : 'planSettings',
    );
    return { settings: settings.map(toFollowed), planSettings: planSettings.map(toFollowed) };
  }

  /** Newest first. */
  async history(name: string, { cursor, limit }: { cursor?: number; limit: number }) {
    await this.#parts.declarations.of(name);
    const older = 'name = $1 and ($2::integer is null or version < $2) order by version desc limit $3';
    return toPage(await this.#select(older, [name, cursor, limit + 1]), limit, ({ version }) => version);
  }

  /** `expected` is the layer's version that the caller saw, or 0 for none. */
  async set(name: string, layer: Layer, value: unknown, expected?: number, author?: Author): Promise<SettingVersion> {
    await this.#check(name, layer, value, author);
    return this.#append('setting.set', name, layer, JSON.stringify(value), { expected });
  }

  async remove(name: string, layer: Layer, expected?: number): Promise<SettingVersion> {
    return this.#append('setting.remove', name, layer, null, { expected });
  }

  /** Gives a version's layer the value that it had in that version, or just `before` it, as a new version. */
  async rollBack(name: string, to: { version: number; before?: boolean }, author: Author): Promise<SettingVersion> {
    const { version, before } = to.version === 0 ? { version: 1, before: true } : to;
    const [past] = await this.#select('name = $1 and version = $2', [name, version]);
    if (!past) throw controlError('setting-not-found', `"${name}" has no version ${to.version}. See its history.`);
    const layer = layerOf(past);
    const wanted = before ? await this.#before(past) : past;
    if (!wanted || wanted.removed) return this.#append('setting.rollback', name, layer, null, { past });
    await this.#check(name, layer, wanted.value, author);
    return this.#append('setting.rollback', name, layer, JSON.stringify(wanted.value), { past });
  }

  /** A later tenant with the same id must not inherit a deleted one's values. */
  async removeTenant(tenant: string): Promise<void> {
    for (const version of await this.#select('is_current and tenant = $1', [tenant])) {
      await this.remove(version.name, layerOf(version));
    }
  }

  async #check(name: string, layer: Layer, value: unknown, author: Author | undefined): Promise<void> {
    await this.#parts.declarations.check(name, layer.service, value);
    for (const service of ON_THE_WAY) {
      if (author && (await this.#meetsOperators(service, name, layer))) refuseLockOut(service, name, value, author);
    }
  }

  /** Whether a service would apply a layer's value to callers who have no tenant. */
  async #meetsOperators(service: string, name: string, layer: Layer): Promise<boolean> {
    if (holderOf(layer) !== undefined) return false;
    if (layer.service !== undefined) return layer.service === service;
    if (layer.profile !== undefined) return true;
    return (await this.#select(`is_current and ${OF_LAYER}`, keyOf(name, { service }))).length === 0;
  }

  /** The version that one replaced. What an earlier tenant of the same id had does not count. */
  async #before(past: SettingVersion): Promise<SettingVersion | undefined> {
    const earlier = `${OF_LAYER} and version < $5 and life is not distinct from $6 order by version desc limit 1`;
    return (await this.#select(earlier, [...keyOf(past.name, layerOf(past)), past.version, past.life]))[0];
  }

  #append(action: string, name: string, layer: Layer, json: string | null, { expected, past }: Conditions = {}) {
    const key = keyOf(name, layer);
    return this.#parts.revision.change(async (tx) => {
      if (layer.tenant !== undefined && (json !== null || past)) await this.#requireTenant(layer.tenant, past);
      const replaced = await tx.query<{ version: number }>(
        `update control.setting_versions set is_current = false
         where is_current and ${OF_LAYER} returning version`,
        key,
      );
      const found = replaced.rows[0]?.version ?? 0;
      if (json === null && found === 0) {
        throw controlError(
          'setting-not-found',
          `"${name}" has no value in this layer. List the settings to see their layers.`,
        );
      }
      if (expected !== undefined && expected !== found) {
        throw controlError('setting-version-stale', `The value is now at version ${found}. Read it again.`);
      }
      const { rows } = await tx.query<SettingVersion>(
        `insert into control.setting_versions (name, service, profile, tenant, version, value, is_current, changed_by)
         values ($1, $2, $3, $4, (select coalesce(max(version), 0) + 1 from control.setting_versions where name = $1),
                 $5, $5::json is not null, $6)
         returning ${COLUMNS}`,
        [...key, json, currentActor()],
      );
      const version = rows[0] as SettingVersion;
      await this.#parts.audit.record(action, `setting/${name}`, { ...layer, version: version.version });
      return version;
    });
  }

  /** Under the revision's lock, which the deletion of a tenant takes too. */
  async #requireTenant(id: string, past: SettingVersion | undefined): Promise<void> {
    const sql = 'select life from control.tenants where id = $1';
    const [tenant] = (await this.#parts.db.query<{ life: string }>(sql, [id])).rows;
    if (past && past.life !== tenant?.life) {
      throw controlError(
        'setting-of-deleted-tenant',
        `Version ${past.version} was set for a tenant "${id}" that has been deleted. Set the value anew if it is wanted.`,
      );
    }
    if (!tenant)
      throw controlError('tenant-not-found', `No tenant has the id "${id}". Check the id, or create the tenant.`);
  }

  async #select(where: string, values: unknown[]): Promise<SettingVersion[]> {
    const sql = `select ${COLUMNS} from control.setting_versions where ${where}`;
    return (await this.#parts.db.query<SettingVersion>(sql, values)).rows;
  }
}

function layerOf({ service, profile, plan, tenant }: SettingVersion): Layer {
  return {
    service: service ?? undefined,
    profile: profile ?? undefined,
    plan: plan ?? undefined,
    tenant: tenant ?? undefined,
  };
}

const keyOf = (name: string, layer: Layer) => [name, layer.service ?? '', layer.profile ?? '', holderOf(layer) ?? ''];

/** What the column `tenant` holds. */
function holderOf({ plan, tenant }: Layer): string | undefined {
  if (plan === undefined) return tenant;
  if (tenant === undefined) return planPrefix + plan;
  const message = "cannot be given together with tenant. A tenant's own value counts on any plan.";
  throw invalidRequest('querystring', [{ path: ['plan'], message }]);
}

function toFollowed(version: SettingVersion): FollowedValue {
  const { name, value, life } = version;
  const layer = layerOf(version);
  return {
    name,
    value,
    life: life ?? undefined,
    service: layer.service,
    profile: layer.profile,
    tenant: holderOf(layer),
  };
}
