import { useState, type ReactNode } from 'react';
import { usePages } from '../api/use-pages.ts';
import { withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter, TextFilter } from '../ui/filters.tsx';
import { Card } from '../ui/page.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Time } from '../ui/values.tsx';
import { ExportRows } from './export-rows.tsx';
import { shortId, titleOf, toText } from './field-text.ts';
import { ImportRows } from './import-rows.tsx';
import { isBookkeeping, pathOf, targetOf, type Model, type ModelField, type Row } from './model.ts';
import { RowActions } from './row-actions.tsx';
import { OpenRow, RowDialog } from './row-dialog.tsx';
import { FILTER, RowFilters } from './row-filters.tsx';
import { OpenHistory } from './row-history.tsx';
import type { ModelProps } from './visit.ts';

const NUMBERS = ['integer', 'bigint', 'decimal', 'float'];
const NARROWINGS = {
  all: undefined,
  own: 'This group shows each caller only their own rows. These are yours, and the tenant may have others.',
  some: 'This group decides which rows a caller sees, so the tenant may have more than are shown.',
};

export function ModelBrowser(props: ModelProps) {
  const { visit, model, models } = props;
  const [query, change] = useQueryString();
  const [isCreating, setCreating] = useState(false);
  const { search, sort, deleted, row: openId } = query;
  const filters = Object.entries(query).filter(([name]) => FILTER.test(name));

  const title = model.fields.find(({ name }) => name === model.titleField);
  const others = model.fields.filter(
    (field) => field !== title && field.readable && field.type !== 'json' && !isBookkeeping(field),
  );
  const include = others.flatMap((field) => (targetOf(field, model, models) && field.references?.relation) ?? []);
  const list = withQuery(model.url, { ...Object.fromEntries(filters), search, sort, deleted });
  const url = withQuery(list, { include: include.slice(0, 10).join() });
  const rows = usePages<Row>(url, { token: visit.token });

  function column(field: ModelField, cell: (row: Row) => ReactNode): Column<Row> {
    const { name, label, type, sortable } = field;
    const direction = sort === name ? 'ascending' : sort === `-${name}` ? 'descending' : undefined;
    const toggle = () => change({ sort: direction === undefined ? name : direction === 'ascending' ? `-${name}` : '' });
    return {
      title: label,
      cell,
      kind: NUMBERS.includes(type) ? 'number' : undefined,
      sort: sortable ? { direction, toggle } : undefined,
    };
  }
  const opener = (row: Row) => (
    <button className="link" onClick={() => change({ row: pathOf(model, row) })}>
      <span className="clipped">{titleOf(model, row)}</span>
    </button>
  );
  const columns: Column<Row>[] = [
    title ? column(title, opener) : { title: 'Id', cell: opener },
    ...others.map((field) => column(field, (row) => cellOf(row, field, targetOf(field, model, models)))),
    { title: 'Actions', kind: 'actions', cell: (row) => <RowActions visit={visit} model={model} row={row} /> },
  ];

  const noun = model.label.toLowerCase();
  const create = model.verbs.includes('create') && (
    <button className="primary small" onClick={() => setCreating(true)}>
      New {noun}
    </button>
  );
  const actions = (
    <>
      <ExportRows visit={visit} model={model} list={list} />
      <ImportRows visit={visit} model={model} />
      {create}
    </>
  );
  const narrowing = NARROWINGS[model.rows ?? 'some'];
  const none = narrowing ? `No ${noun} is shown to you here` : `This tenant has no ${noun} yet`;
  const empty = <Empty title={filters.length > 0 || search || deleted ? 'No row matches' : none} />;
  return (
    <Card title={model.label} note={model.description} actions={actions}>
      {openId && <OpenRow key={openId} {...props} id={openId} onClose={() => change({ row: '' })} />}
      <OpenHistory visit={visit} model={model} />
      {model.rows && narrowing && <Notice tone="info">{narrowing}</Notice>}
      <div className="toolbar">
        {!!model.search?.length && <TextFilter name="search" label={`Search by ${model.search.join(', ')}`} />}
        <RowFilters model={model} />
        {model.verbs.includes('restore') && (
          <ChoiceFilter name="deleted" label="Deleted rows" otherwise="exclude" choices={['include', 'only']} />
        )}
      </div>
      <PagedTable
        label={`${model.label} rows`}
        from={rows}
        columns={columns}
        keyOf={(row) => pathOf(model, row)}
        empty={empty}
      />
      {isCreating && <RowDialog {...props} onClose={() => setCreating(false)} />}
    </Card>
  );
}

function cellOf(row: Row, { name, type, references }: ModelField, target: Model | undefined): ReactNode {
  const related = references && (row[references.relation] as Row | null | undefined);
  const value = target && related ? titleOf(target, related) : row[name];
  if (value === null || value === undefined) return undefined;
  if (type === 'instant') return <Time at={toText(value)} />;
  if (type === 'boolean') return value ? 'Yes' : 'No';
  const text = Array.isArray(value) ? value.map((item) => toText(item)).join(', ') : toText(value);
  return NUMBERS.includes(type) ? text : <span className="clipped">{type === 'uuid' ? shortId(text) : text}</span>;
}
