import { currentTransaction, prepared, type Database, type Target, type Transaction } from 'leasehold/datasource';
import { backOff } from '#core-internal';
import { tenancyError } from '../../errors.ts';
import { CALLER_MISSING } from '../../schema/storage/rules.sql.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Tenant } from '../catalog/tenant.ts';
import { REQUEST_SETTING } from '../history/history-protocol.ts';
import { fitsPin } from '../lives/life.ts';
import { QUOTAS_SETTING } from '../quotas/quota-protocol.ts';
import type { Quotas } from '../quotas/quotas.ts';
import { CALLER_SETTING, callerSetting } from '../scope/caller.ts';
import { currentPrecondition } from '../scope/precondition.ts';
import { currentScope, PLATFORM_TENANT, requireScope, type Scope } from '../scope/scope.ts';
import { callerIn } from '../scope/switch-caller.ts';
import type { Databases } from './databases.ts';
import { searchPath } from './names.ts';
import { RecentTargets } from './recent-targets.ts';
import { ADMISSION, isDatabaseGone, wasNotAdmitted } from './residents.ts';
import { sqlStateOf } from './sql-state.ts';

export const TENANT_SETTING = 'leasehold.tenant';
export const ACTOR_SETTING = 'leasehold.actor';
const LIFE_SETTING = 'leasehold.life';

interface TenantDatabaseOptions {
  /** For how many milliseconds work waits for a placement that turns it away. */
  admissionWait: number;
  onTime?: (tenant: Tenant, milliseconds: number) => void;
  /** Undefined where no entity has a quota. */
  quotas?: Pick<Quotas, 'limitsOf' | 'explain'>;
  /** The roles that have rules. Undefined in a service without rules, which tells the database of no caller. */
  roles?: readonly string[];
  /** Whether a trigger needs the id of the request. */
  namesRequest?: boolean;
  onNotice?: (tenant: string, code: string) => void;
}

/** A transaction of the tenant in scope that `tenancy.db` joins, and that a closed placement does not turn away. */
export type WithoutAdmission = <T>(tenant: Tenant, work: (tx: Transaction) => Promise<T>) => Promise<T>;

const REQUEST_NOTE = { setting: REQUEST_SETTING, value: () => currentScope()?.correlationId ?? '' };

const ADMIT_ALL = prepared('select where leasehold.admit_all(current_schema(), $1, $2) is null');

const admitAll: Target['jointGuard'] = (targets) => ({
  sql: ADMIT_ALL,
  values: [TENANT_SETTING, LIFE_SETTING].map((name) => targets.map(({ settings }) => settings![name])),
});

const callerInScope = () => callerSetting(currentScope() ?? {});

/** Work with no caller shares its plans with no other. It thus fails as it is planned, even if it would find no row. */
function plansOf({ caller, outsideRules }: Scope, roles: readonly string[]): string | undefined {
  return outsideRules ? ' all' : caller && ` ${roles.map((role) => Number(caller.roles.includes(role))).join('')}`;
}

function targetAt(tenant: Tenant, scope: Scope, roles: readonly string[] | undefined, limits?: string): Target {
  const { actor = '', life = '' } = scope;
  return {
    ...(roles && { plans: plansOf(scope, roles), viewer: callerInScope }),
    datasource: tenant.datasource,
    ...(tenant.database !== undefined && { database: tenant.database }),
    settings: {
      [TENANT_SETTING]: tenant.id,
      [ACTOR_SETTING]: actor,
      [LIFE_SETTING]: life,
      ...(roles && { [CALLER_SETTING]: callerSetting(scope) }),
      search_path: searchPath(tenant.schema),
      ...(limits !== undefined && { [QUOTAS_SETTING]: limits }),
    },
    // The platform's upkeep never rests, so as a neighbour it would keep every tenant from being alone.
    ...(tenant.id !== PLATFORM_TENANT && { queue: tenant.id }),
  };
}

/** `tenancy.db`: routes by the tenant in scope, and follows a tenant whose placement turns it away. */
export function createTenantDatabase(
  databases: Databases,
  catalog: Catalog,
  { admissionWait, onTime, quotas, roles, namesRequest, onNotice }: TenantDatabaseOptions,
) {
  // The scope in which each target was made.
  const scopes = new WeakMap<Target, Scope>();
  const latest = new RecentTargets();

  function targetOf(tenant: Tenant, scope: Scope): Target {
    const { actor = '', life = '' } = scope;
    const last = latest.get(tenant);
    const precondition = currentPrecondition();
    const known = last?.settings;
    const samePrecondition = precondition
      ? known?.[precondition.setting] === precondition.value
      : last?.guard === ADMISSION;
    const sameCaller = !roles || known?.[CALLER_SETTING] === callerSetting(scope);
    const limits = quotas?.limitsOf(tenant.id);
    const sameScope = known?.[ACTOR_SETTING] === actor && known[LIFE_SETTING] === life;
    if (samePrecondition && sameCaller && sameScope && known[QUOTAS_SETTING] === limits) return last!;
    if (life !== '' && !fitsPin(life, tenant)) {
      throw tenancyError(
        'tenant-replaced',
        `The tenant "${tenant.id}" was restored, or deleted and made anew, after this work began. Begin it again.`,
      );
    }
    const base = targetAt(tenant, scope, roles, limits);
    const target: Target = Object.freeze({
      ...base,
      ...(precondition && { settings: { ...base.settings, [precondition.setting]: precondition.value } }),
      guard: precondition ? `${ADMISSION}, ${precondition.guard}` : ADMISSION,
      ...(!precondition && { jointGuard: admitAll }),
      ...(namesRequest && { note: REQUEST_NOTE }),
      onNotice: onNotice?.bind(undefined, tenant.id),
      onTrip: onTime?.bind(undefined, tenant),
    });
    latest.set(tenant, target);
    scopes.set(target, scope);
    return target;
  }

  function apartFrom(open: Target, scope: Scope): Target {
    const target = Object.freeze({ ...open, guard: `${open.guard ?? 'true'}, true` });
    scopes.set(target, scope);
    return target;
  }

  function resolve(): Target | Promise<Target> {
    const scope = requireScope();
    // A transaction keeps its placement, whatever the catalog has learnt since it began.
    const tx = currentTransaction();
    const opener = tx && scopes.get(tx.target);
    if (tx && opener?.tenant === scope.tenant && opener.actor === scope.actor) {
      if (!roles || callerIn(tx) === callerSetting(scope)) return tx.target;
      // The transaction runs as another caller for now, and this work must not pass for its opener's.
      if (tx.target.settings?.[CALLER_SETTING] === callerSetting(scope)) return apartFrom(tx.target, scope);
    }
    const tenant = catalog.locate(scope.tenant);
    return tenant instanceof Promise ? tenant.then((found) => targetOf(found, scope)) : targetOf(tenant, scope);
  }

  async function follow<T>(call: () => Promise<T>, error: unknown, tried: Tenant | undefined): Promise<T> {
    const { tenant: id } = currentScope() ?? {};
    const again = backOff({ initial: 10, max: 200, timeout: admissionWait });
    for (let attempt = 0; id !== undefined && (wasNotAdmitted(error) || isDatabaseGone(error)); attempt++) {
      if (attempt > 0 && !(await again())) {
        // No cause: an enclosing transaction must not take this for a refusal of its own, and run again.
        const message = `The placement of the tenant "${id}" admits no work at the moment. Try again shortly.`;
        throw tenancyError('tenant-unavailable', message);
      }
      const now = await catalog.read(id);
      // If the tenant is still meant to be in that database, this is an outage, and waiting will not end it.
      if (isDatabaseGone(error) && (!tried?.database || now === tried)) break;
      tried = now;
      try {
        return await call();
      } catch (next) {
        error = next;
      }
    }
    if (roles && sqlStateOf(error) === CALLER_MISSING) {
      const message =
        'An entity with rules was used, and no caller is in scope. Give withTenant a caller, or step outside the ' +
        'rules with tenancy.withoutRules({ reason }, ...).';
      throw tenancyError('caller-missing', message, { cause: error });
    }
    const precondition = currentPrecondition();
    throw precondition && sqlStateOf(error) === precondition.sqlState ? precondition.refusal() : explained(error);
  }

  const explained = (error: unknown) => quotas?.explain(error, db) ?? error;
  const rethrowExplained = (error: unknown): never => {
    throw explained(error);
  };

  /** A call that joins a transaction leaves the retry to the call that opened it. */
  function admitted<T>(call: () => Promise<T>, joins = currentTransaction() !== undefined): Promise<T> {
    if (joins) return quotas ? call().catch(rethrowExplained) : call();
    const tried = catalog.cached(currentScope()?.tenant ?? '');
    return call().catch((error: unknown) => follow(call, error, tried));
  }

  const withoutAdmission: WithoutAdmission = (tenant, work) => {
    const scope = requireScope();
    const target = Object.freeze(targetAt(tenant, scope, roles));
    scopes.set(target, scope);
    return databases.withOrm(() => target).transaction(work, { statementTimeout: 0 });
  };

  const routed = databases.withOrm(resolve);
  const db: Database = {
    query: (sql, values) => admitted(() => routed.query(sql, values)),
    read: (sql, values) => admitted(() => routed.read(sql, values)),
    batch: (queries) => admitted(() => routed.batch(queries)),
    transaction: (work, options) =>
      admitted(() => routed.transaction(work, options), options?.propagation === 'independent' ? false : undefined),
    session: () =>
      Promise.reject(
        tenancyError(
          'tenancy-misconfigured',
          'A tenant is only ever set for a transaction, so tenancy.db has no sessions. Use tenancy.db.transaction.',
        ),
      ),
  };
  return { db, withoutAdmission };
}
