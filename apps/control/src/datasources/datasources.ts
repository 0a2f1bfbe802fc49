import { mapConcurrent, messageOf, suggest, type Keyring, type Logger } from 'leasehold/core';
import { outsideTransaction, type Database } from 'leasehold/datasource';
import { HOME_DATASOURCE, type controlProtocol } from 'leasehold/service';
import { inTime } from '#core-internal';
import Type, { type Static } from 'typebox';
import type { AuditLog } from '../audit/audit-log.ts';
import { controlError } from '../errors.ts';
import { Nullable } from '../route-conventions.ts';
import type { Revision } from '../state/revision.ts';
import { addressOf, isSameServer, probeServer } from './probe-server.ts';

export const DataSource = Type.Object({
  name: Type.String(),
  address: Nullable(Type.String({ description: "Host and port. Null for `home`, which is each service's own." })),
  takesTenants: Type.Boolean({ description: 'False where the role cannot create roles and databases.' }),
  tenants: Type.Integer(),
  status: Type.Enum(['healthy', 'sick']),
  problem: Nullable(Type.String({ description: 'Why control, or an instance of a service, cannot use it.' })),
});
type DataSource = Static<typeof DataSource>;
type Sealed = Static<typeof controlProtocol.SealedDataSource>;

const PROBES_AT_ONCE = 16;
/** A server that hangs would otherwise be called sick only after several time-outs. */
const PROBE_MS = 5000;
const NEEDS =
  'One needs a primary server with PostgreSQL 15 or later, and a role with CREATEROLE and CREATEDB. ' +
  'From PostgreSQL 16, it also needs ADMIN OPTION on the roles that services have made there.';
const READ_ONLY = 'The server is read-only. Promote the standby, or list the primary in the URL.';

const listing = (tenants: string) => `
  with sick as (
    select datasource->>'name' as name, min(service || ': ' || coalesce(datasource->>'error', 'sick')) as problem
    from control.instances, jsonb_array_elements(report->'datasources') as datasource
    where datasource->>'status' = 'sick' group by 1)
  select coalesce(d.name, $1) as name, address, takes_tenants as "takesTenants",
         ${tenants}
         case when coalesce(d.problem, sick.problem) is null then 'healthy' else 'sick' end as status,
         coalesce(d.problem, sick.problem) as problem
  from (select name, address, takes_tenants, problem from control.datasources
        union all select null, null, true, null) d
  left join sick on sick.name = coalesce(d.name, $1)
  order by d.name nulls first`;
const LIST = listing(`(case when d.name is null then (select count(*) from control.tenants where datasource is null)
  else (select count(*) from control.tenants where datasource = d.name) end)::integer as tenants,`);
/** Counting takes time in proportion to the tenants, and most callers do not need it. */
const LIST_UNCOUNTED = listing('');

interface Parts {
  db: Database;
  revision: Revision;
  keyring: Keyring;
  audit: AuditLog;
  logger: Logger;
}

/** The PostgreSQL servers that tenants can be placed on. Their URLs are stored and handed out only encrypted. */
export class DataSources {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** `home` first, then by name. */
  async list(): Promise<DataSource[]> {
    return (await this.#parts.db.query<DataSource>(LIST, [HOME_DATASOURCE])).rows;
  }

  async add(name: string, url: string): Promise<DataSource> {
    const { revision, keyring, audit, logger } = this.#parts;
    const address = addressOf(url);
    const { takesTenants } = await outsideTransaction(() => probeServer(name, url, logger));
    return revision.change(async (tx) => {
      if ((await this.list()).some((known) => known.name === name)) {
        throw controlError('datasource-name-taken', `A datasource is named "${name}" already. Choose another name.`);
      }
      await tx.query(
        'insert into control.datasources (name, sealed_url, address, takes_tenants) values ($1, $2, $3, $4)',
        [name, keyring.encrypt(url), address, takesTenants],
      );
      await audit.record('datasource.add', `datasource/${name}`, { address });
      return this.#find(name);
    });
  }

  /** For a new password or other standbys. The server stays, since the tenants' data would not follow to another. */
  async changeUrl(name: string, url: string): Promise<DataSource> {
    const { revision, keyring, audit, logger } = this.#parts;
    const known = await this.#find(name);
    if (name === HOME_DATASOURCE) {
      throw controlError('datasource-url-invalid', `Each service has "${name}" in its LEASEHOLD_DATABASE_URL.`);
    }
    const address = addressOf(url);
    if (!isSameServer(known.address!, address)) {
      throw controlError('datasource-url-invalid', 'The URL names another server. Add that as a new datasource.');
    }
    const { takesTenants } = await outsideTransaction(() => probeServer(name, url, logger));
    return revision.change(async (tx) => {
      const examples = await this.#lockAndNameTenants(name);
      if (examples && !takesTenants) {
        throw controlError(
          'datasource-unusable',
          `"${name}" has tenants, such as ${examples}, and this URL could not serve them. ${NEEDS}`,
        );
      }
      await tx.query(
        'update control.datasources set sealed_url = $2, takes_tenants = $3, address = $4, problem = null where name = $1',
        [name, keyring.encrypt(url), takesTenants, address],
      );
      await audit.record('datasource.change', `datasource/${name}`);
      return this.#find(name);
    });
  }

  async remove(name: string): Promise<void> {
    if (name === HOME_DATASOURCE) throw controlError('datasource-in-use', `"${name}" holds the services' own data.`);
    await this.#parts.revision.change(async (tx) => {
      const examples = await this.#lockAndNameTenants(name);
      if (examples) {
        throw controlError('datasource-in-use', `"${name}" has tenants, such as ${examples}. Move or delete them.`);
      }
      await tx.query('delete from control.datasources where name = $1', [name]);
      await this.#parts.audit.record('datasource.remove', `datasource/${name}`);
    });
  }

  /** The named datasource, or the healthy one with the fewest tenants. It stays until the transaction ends. */
  async choose(name: string | undefined): Promise<string> {
    await this.#parts.db.query('select from control.datasources for key share');
    const usable = (await this.#uncounted()).filter(({ takesTenants }) => takesTenants);
    if (name === undefined) {
      const healthy = usable.filter(({ status }) => status === 'healthy').map((datasource) => datasource.name);
      if (healthy.length < 2) return healthy[0] ?? this.choose(HOME_DATASOURCE);
      const byLoad = (await this.list()).toSorted((one, other) => one.tenants - other.tenants);
      return byLoad.find((datasource) => healthy.includes(datasource.name))!.name;
    }
    const names = usable.map((datasource) => datasource.name);
    if (names.includes(name)) return this.refuseIfSick(name).then(() => name);
    throw controlError(
      'datasource-unusable',
      `"${name}" is not a datasource that takes tenants; those are ${names.join(', ')}. ${NEEDS}`,
    );
  }

  /** Work on a sick datasource would wait out its saga's time-outs, and then blame a service. */
  async refuseIfSick(name: string): Promise<void> {
    const known = (await this.#uncounted()).find((datasource) => datasource.name === name);
    const { problem } = known ?? (await this.#find(name));
    if (problem === null) return;
    throw controlError(
      // Nobody chose the home servers, and after a failover clients are to try again, as with any other write.
      name === HOME_DATASOURCE ? 'home-datasource-sick' : 'datasource-unusable',
      `The datasource "${name}" is sick. Try again when it is healthy. ${problem}`,
    );
  }

  /** No service connects to a server without tenants, and that is the very one that the next tenant would go to. */
  async probeAll(): Promise<void> {
    const { db, keyring, logger } = this.#parts;
    const written = (await this.#uncounted()).filter(({ takesTenants }) => takesTenants).map(({ name }) => name);
    await mapConcurrent(await this.allSealed(), PROBES_AT_ONCE, async ({ name, url }) => {
      const late = () => Promise.reject(new Error(`Control cannot connect: no answer came in ${PROBE_MS / 1000} s.`));
      const probe = async () => inTime(PROBE_MS, probeServer(name, keyring.decrypt(url), logger), late);
      await db.query(
        'update control.datasources set problem = $3 where name = $1 and sealed_url = $2 and problem is distinct from $3',
        [
          name,
          url,
          await probe().then(({ readOnly }) => (readOnly && written.includes(name) ? READ_ONLY : null), messageOf),
        ],
      );
    });
  }

  /** Undefined for `home`. */
  async sealed(name: string): Promise<Sealed | undefined> {
    return (await this.allSealed()).find((datasource) => datasource.name === name);
  }

  async allSealed(): Promise<Sealed[]> {
    const sql = 'select name, sealed_url as url from control.datasources order by name';
    return (await this.#parts.db.query<Sealed>(sql)).rows;
  }

  /** A few of the tenants that are there or on their way; empty if none is. No other arrives until the transaction ends. */
  async #lockAndNameTenants(name: string): Promise<string> {
    const { db } = this.#parts;
    await db.query('select from control.datasources where name = $1 for update', [name]);
    await this.#find(name);
    // After a switch that failed in one service, the others are at the destination.
    const { rows } = await db.query<{ id: string }>(
      `select id from control.tenants where $1 in (datasource, move_datasource)
       union select tenant from control.moves where (state, sent, destination ->> 'datasource') = ('failed', 'switching', $1)
       order by id limit 5`,
      [name],
    );
    return rows.map(({ id }) => id).join(', ');
  }

  async #uncounted(): Promise<Omit<DataSource, 'tenants'>[]> {
    return (await this.#parts.db.query<DataSource>(LIST_UNCOUNTED, [HOME_DATASOURCE])).rows;
  }

  async #find(name: string): Promise<DataSource> {
    const all = await this.list();
    const found = all.find((datasource) => datasource.name === name);
    if (found) return found;
    const hint = suggest(
      name,
      all.map((datasource) => datasource.name),
    );
    throw controlError('datasource-not-found', `No datasource is named "${name}".${hint}`);
  }
}
