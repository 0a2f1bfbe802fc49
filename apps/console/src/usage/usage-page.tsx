import { Link } from 'wouter';
import { useApi } from '../api/use-api.ts';
import { path, withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { MoveAction } from '../tenants/move-action.tsx';
import { humanize } from '../ui/format.ts';
import { Card, Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Meter } from '../ui/values.tsx';
import { UsagePlots } from './usage-plots.tsx';
import { FIGURES, type Figure, type RankedTenant, type Ranking } from './usage.ts';

export function UsagePage() {
  const [query, change] = useQueryString();
  const by = FIGURES.find(({ name }) => name === query.by) ?? FIGURES[0]!;
  const reading = useApi<Ranking>(withQuery('/control/usage', { by: by.name }));
  const choice = (
    <div className="segments" role="group" aria-label="Rank by">
      {FIGURES.map(({ name, title }) => (
        <button key={name} aria-pressed={name === by.name} onClick={() => change({ by: name })}>
          {title}
        </button>
      ))}
    </div>
  );
  return (
    <Page title="Usage" lead="Which tenants are heavy, over all services in the last hour." actions={choice}>
      <Loaded from={reading}>
        {(ranking) =>
          ranking.items.length === 0 ? (
            <Empty title="No tenant has any">Instances report every few seconds.</Empty>
          ) : (
            <>
              <UsagePlots ranking={ranking} />
              <Card title="Ranking" note={`by ${by.title.toLowerCase()}`}>
                <Table
                  label="Ranking"
                  columns={columnsOf(ranking, by.name, !reading.error)}
                  keyOf={({ id }) => id}
                  rows={ranking.items}
                />
              </Card>
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function columnsOf({ total }: Ranking, by: Figure, isCurrent: boolean): Column<RankedTenant>[] {
  return [
    { title: 'Tenant', cell: ({ id }) => <Link href={path`/tenants/${id}`}>{id}</Link> },
    { title: 'Placement', cell: ({ isolation, datasource }) => `${humanize(isolation)} on ${datasource}` },
    {
      title: 'Share',
      cell: (tenant) => (
        <span className="row">
          <Meter label={`Share of ${tenant.id}`} value={tenant[by]} max={total[by]} />
          {Math.round((100 * tenant[by]) / total[by])}%
        </span>
      ),
    },
    ...FIGURES.map(({ name, title, format }): Column<RankedTenant> => ({
      title,
      kind: 'number',
      cell: (tenant) => format(tenant[name]),
    })),
    { title: 'Actions', kind: 'actions', cell: (tenant) => <MoveAction tenant={tenant} offered={isCurrent} inRow /> },
  ];
}
