import { newId } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import { HOME_DATASOURCE } from 'leasehold/service';
import { instant } from '../route-conventions.ts';
import type { MoveRow, Place, ServiceProgress } from './move.ts';
import type { TenantRow } from './tenant.ts';

const COLUMNS = `id, state, sent, origin as from, destination as to, failure, services, grace_ms::float8 as "graceMs",
  ${instant('started_at')} as "startedAt", ${instant('ended_at')} as "endedAt"`;

const hasEnded = ({ phase }: ServiceProgress) => ['done', 'cancelled', 'failed'].includes(phase);

export const waiting = (name: string): ServiceProgress => ({
  name,
  phase: 'waiting',
  rowsCopied: 0,
  rowsTotal: 0,
  pauseMs: null,
  error: null,
});

/**
 * The state that the services' reports lead to. No service switches until all are ready, so a failure or a
 * cancellation before that leaves the tenant where it was in every one.
 */
export function nextState(move: MoveRow): Pick<MoveRow, 'state' | 'failure'> {
  const { state, sent, services } = move;
  const stayed = services.filter(
    ({ phase }) => phase === 'failed' || (phase === 'cancelled' && state !== 'cancelling'),
  );
  const why = stayed.map(({ name, error }) => `${name}: ${error ?? 'its move was cancelled'}`).join(' ');
  if (state === 'copying' && sent !== null) {
    if (why) return { state: 'cancelling', failure: `The move was undone. ${why}` };
    if (services.every(({ phase }) => phase === 'ready' || phase === 'done'))
      return { state: 'switching', failure: null };
  }
  if (state === 'cancelling' && (sent === null || services.every(hasEnded))) {
    return { state: move.failure ? 'failed' : 'cancelled', failure: move.failure };
  }
  if (state === 'switching' && services.every(hasEnded)) {
    if (!why) return { state: 'done', failure: null };
    return {
      state: 'failed',
      failure: `The other services have switched, and all serve the tenant. Move it again. ${why}`,
    };
  }
  return move;
}

/** `control.moves`, which has each tenant's last move. Change it only under the tenant's lock. */
export class TenantMoves {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async last(tenant: string): Promise<MoveRow | undefined> {
    return (await this.#db.query<MoveRow>(`select ${COLUMNS} from control.moves where tenant = $1`, [tenant])).rows[0];
  }

  async begin({ id, isolation, datasource }: TenantRow, to: Place, graceMs: number | undefined): Promise<void> {
    await this.#db.batch([
      { sql: 'delete from control.moves where tenant = $1', values: [id] },
      {
        sql: `insert into control.moves (tenant, id, state, origin, destination, grace_ms) values ($1, $2, 'copying', $3, $4, $5)`,
        values: [id, newId(), { isolation, datasource }, to, graceMs],
      },
      {
        sql: `update control.tenants set move_isolation = $2, move_datasource = nullif($3, '${HOME_DATASOURCE}'), failure = null
          where id = $1`,
        values: [id, to.isolation, to.datasource],
      },
    ]);
  }

  /** A move that ends also settles the tenant's own row. */
  async save(tenant: string, { state, sent, failure, services }: MoveRow): Promise<void> {
    const ended = ['done', 'cancelled', 'failed'].includes(state);
    await this.#db.query(
      `update control.moves set state = $2, sent = $3, failure = $4, services = $5, ended_at = case when $6 then now() end
       where tenant = $1`,
      [tenant, state, sent, failure, JSON.stringify(services), ended],
    );
    if (!ended) return;
    const arrived = state === 'done' ? 'isolation = move_isolation, datasource = move_datasource,' : '';
    await this.#db.query(
      `update control.tenants set ${arrived} move_isolation = null, move_datasource = null, failure = $2, updated_at = now()
       where id = $1`,
      [tenant, failure],
    );
  }
}
