import type { Database } from 'leasehold/datasource';
import { Instant } from 'leasehold/http';
import Type, { type Static } from 'typebox';
import { instant, Nullable } from '../route-conventions.ts';

/** Over twice the pause between reports, so that every live instance has a reading in every step. */
const STEP_SECONDS = 5;
export const KEPT_MINUTES = 60;

const STEP_OF_NOW = `date_bin('${STEP_SECONDS} seconds', now(), 'epoch')`;

const gauge = (name: string, total: 'sum' | 'max') => ({ name, total, sql: `(figures->>'${name}')::float8` });
const rate = (name: string) => {
  const count = `(figures->>'${name}')::float8`;
  const sql = `(${count} - lag(${count}) over own) / extract(epoch from at - lag(at) over own)::float8`;
  return { name, total: 'sum', sql };
};

const PLOTTED = Object.entries({
  requestsPerSecond: rate('requests'),
  failuresPerSecond: rate('request_failures'),
  outboxAgeSeconds: gauge('outbox_age_seconds', 'max'),
  consumerLag: gauge('consumer_lag', 'sum'),
  poolBusy: gauge('pool_busy', 'sum'),
  poolOpen: gauge('pool_open', 'sum'),
  poolWaiting: gauge('pool_waiting', 'sum'),
  poolBudget: gauge('pool_budget', 'sum'),
});

const Point = Type.Object({
  at: Instant,
  ...Object.fromEntries(PLOTTED.map(([key]) => [key, Nullable(Type.Number())])),
});

export const Figures = Type.Object({
  stepSeconds: Type.Integer(),
  items: Type.Array(Type.Object({ service: Type.String(), points: Type.Array(Point) })),
});

// The present step is left out, since some instances have yet to report in it.
const POINTS = `
  select service, ${instant('step')} as at, ${PLOTTED.map(([key, { name, total }]) => `${total}(${name}) as "${key}"`).join(', ')}
  from (select service, step, ${PLOTTED.map(([, { name, sql }]) => `${sql} as ${name}`).join(', ')}
        from control.readings where step > now() - make_interval(mins => $1 + 1) and step < ${STEP_OF_NOW}
        window own as (partition by instance order by step)) as each
  where step > now() - make_interval(mins => $1)
  group by service, step order by service, step`;

/** The last hour of the instances' reports, so that a plot has a past when it is opened. */
export class Readings {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async add(instance: string, service: string, figures: Record<string, number>): Promise<void> {
    const plotted = Object.fromEntries(PLOTTED.map(([, { name }]) => [name, figures[name]]));
    await this.#db.query(
      `insert into control.readings values (${STEP_OF_NOW}, $1, $2, now(), $3)
       on conflict (step, instance) do update set at = excluded.at, figures = excluded.figures`,
      [instance, service, JSON.stringify(plotted)],
    );
  }

  async ofLast(minutes: number): Promise<Static<typeof Figures>> {
    const { rows } = await this.#db.query<Static<typeof Point> & { service: string }>(POINTS, [minutes]);
    const items = [...Map.groupBy(rows, ({ service }) => service)].map(([service, points]) => ({ service, points }));
    return { stepSeconds: STEP_SECONDS, items };
  }

  async removeOld(): Promise<void> {
    await this.#db.query(`delete from control.readings where step < now() - interval '${KEPT_MINUTES + 1} minutes'`);
  }
}
