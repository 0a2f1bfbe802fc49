import type { Database } from 'leasehold/datasource';
import { Instant } from 'leasehold/http';
import { controlProtocol } from 'leasehold/service';
import Type, { type Static } from 'typebox';
import type { AuditLog } from '../audit/audit-log.ts';
import { controlError } from '../errors.ts';
import { instant, Nullable } from '../route-conventions.ts';
import type { SettingDeclarations } from '../settings/setting-declarations.ts';
import type { Revision } from '../state/revision.ts';
import type { Readings } from './readings.ts';
import type { Services } from './services.ts';

export const LiveInstance = Type.Object({
  ...controlProtocol.Instance.properties,
  startedAt: Instant,
  renewedAt: Instant,
  report: Nullable(controlProtocol.Report),
});

interface Parts {
  db: Database;
  revision: Revision;
  services: Services;
  readings: Readings;
  declarations: SettingDeclarations;
  audit: AuditLog;
}

type Row = Omit<Static<typeof LiveInstance>, 'zone'> & { zone: string | null };

const LAPSED = `renewed_at < now() - interval '${controlProtocol.leaseMs} milliseconds'`;

export class Instances {
  readonly #parts: Parts;
  #listeningSince: number | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async list(): Promise<Static<typeof LiveInstance>[]> {
    const { rows } = await this.#parts.db.query<Row>(
      `select id, service, url, weight, zone, report,
              ${instant('started_at')} as "startedAt", ${instant('renewed_at')} as "renewedAt"
       from control.instances order by service, id`,
    );
    return rows.map((row) => ({ ...row, zone: row.zone ?? undefined }));
  }

  async register(id: string, registration: Static<typeof controlProtocol.Registration>): Promise<void> {
    const { service, url, weight, zone = null, tenants, settings } = registration;
    await this.#parts.revision.change(async (tx) => {
      await this.#parts.services.register(service, tenants);
      await this.#parts.declarations.replace(service, settings);
      // An address has one holder: a process that was killed and started again replaces its old entry.
      await tx.query('delete from control.instances where id <> $1 and url = $2', [id, url]);
      // A registration that is sent twice must not undo an operator's weight.
      await tx.query(
        `insert into control.instances (id, service, url, weight, zone) values ($1, $2, $3, $4, $5)
         on conflict (id) do update set service = $2, url = $3, zone = $5, renewed_at = now()`,
        [id, service, url, weight, zone],
      );
    });
  }

  /** It holds until the process ends. */
  async setWeight(id: string, weight: number): Promise<void> {
    await this.#parts.revision.change(async (tx) => {
      const { rows } = await tx.query<{ service: string; url: string }>(
        'update control.instances set weight = $2 where id = $1 returning service, url',
        [id, weight],
      );
      if (!rows[0]) throw controlError('instance-not-found', 'No live instance has this id. See GET /instances.');
      const { service, url } = rows[0];
      const weighted = "select from control.instances where service = 'control' and weight > 0";
      if (service === 'control' && (await tx.query(weighted)).rowCount === 0) {
        const message = 'The gateway would no longer reach control. Give another of its instances a weight first.';
        throw controlError('last-control-instance', message);
      }
      await this.#parts.audit.record('instance.weigh', `service/${service}`, { instance: id, url, weight });
    });
  }

  async renew(id: string, report: Static<typeof controlProtocol.Report>): Promise<void> {
    const { rows } = await this.#parts.db.query<{ service: string }>(
      'update control.instances set renewed_at = now(), report = $2 where id = $1 returning service',
      [id, JSON.stringify(report)],
    );
    if (!rows[0]) throw controlError('instance-not-found', 'The lease has lapsed. Register the instance again.');
    await this.#parts.readings.add(id, rows[0].service, report.figures);
  }

  async leave(id: string): Promise<void> {
    await this.#parts.revision.change((tx) => tx.query('delete from control.instances where id = $1', [id]));
  }

  /** After control or its database was away, every lease looks lapsed; so instances first get a full lease to renew. */
  async removeLapsed(): Promise<void> {
    const { db, revision } = this.#parts;
    const since = this.#listeningSince ?? performance.now();
    this.#listeningSince = undefined;
    const { rowCount } = await db.query(`select from control.instances where ${LAPSED}`);
    this.#listeningSince = since;
    if (rowCount === 0 || performance.now() - since < controlProtocol.leaseMs) return;
    await revision.change((tx) => tx.query(`delete from control.instances where ${LAPSED}`));
  }
}
