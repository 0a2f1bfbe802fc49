import { usePages } from '../api/use-pages.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Instant } from '../ui/instant.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { ShowMore, Table, type Column } from '../ui/table.tsx';
import { titleOf, toText } from './field-text.ts';
import { isBookkeeping, keyOf, pathOf, type Model, type ModelField, type Row } from './model.ts';
import type { Visit } from './visit.ts';

interface Entry {
  action: keyof typeof ACTIONS;
  at: string;
  by: string | null;
  requestId: string | null;
  changes: Partial<Record<string, { from?: unknown; to: unknown }>>;
}

const ACTIONS = { create: 'Created', update: 'Changed', delete: 'Deleted' };

/** Opens a row's history, if its group has one. */
export function HistoryButton({ model, row }: { model: Model; row: Row }) {
  const [, change] = useQueryString();
  if (!model.verbs.includes('history')) return null;
  return (
    <button
      className="quiet small"
      aria-label={`History of ${titleOf(model, row)}`}
      onClick={() => change({ history: pathOf(model, row) })}
    >
      History
    </button>
  );
}

/** The history that the address names. Its link thus outlives the row. */
export function OpenHistory({ visit, model }: { visit: Visit; model: Model }) {
  const [{ history: id }, change] = useQueryString();
  if (!id || !model.verbs.includes('history')) return null;
  // It comes from the address bar, so each segment is encoded afresh.
  const key = keyOf(model).map((_, at) => new URLSearchParams(`part=${id.split('/')[at]}`).get('part') ?? '');
  const url = `${model.url}/${key.map(encodeURIComponent).join('/')}/history`;
  return (
    <Dialog
      title={`History of ${model.label.toLowerCase()} ${key.join(', ')}`}
      wide
      run={async () => undefined}
      onClose={() => change({ history: '' })}
    >
      <Entries url={url} token={visit.token} model={model} />
    </Dialog>
  );
}

function Entries({ url, token, model }: { url: string; token: Visit['token']; model: Model }) {
  const entries = usePages<Entry>(url, { token });
  const empty = <Empty title="No change is recorded">Any that there were have expired, or were erased.</Empty>;
  return (
    <>
      <Loaded from={entries}>
        {(items) =>
          items.length === 0 ? (
            empty
          ) : (
            <ol className="timeline">
              {items.map((entry) => (
                <Change key={entry.at} entry={entry} model={model} />
              ))}
            </ol>
          )
        }
      </Loaded>
      <ShowMore of={entries} />
    </>
  );
}

function Change({ entry: { action, at, by, requestId, changes }, model }: { entry: Entry; model: Model }) {
  const fields = model.fields.filter((field) => {
    const { from = null, to = null } = changes[field.name] ?? {};
    return (from !== null || to !== null) && (!isBookkeeping(field) || field.name === 'deletedAt');
  });
  const side = (title: string, which: 'from' | 'to'): Column<ModelField> => ({
    title,
    kind: 'prose',
    cell: ({ name }) => (changes[name]?.[which] == null ? undefined : toText(changes[name][which]) || '""'),
  });
  const columns = [
    { title: 'Field', cell: ({ label }: ModelField) => label },
    side('Was', 'from'),
    side('Became', 'to'),
  ];
  return (
    <li className="plain">
      <div className="grow">
        <div className="row">
          <strong>{ACTIONS[action]}</strong>
          <span className="muted grow">{by && `by ${by}`}</span>
          <Instant at={at} />
        </div>
        {fields.length > 0 ? (
          <Table label={`Changes of ${at}`} columns={columns} rows={fields} keyOf={({ name }) => name} />
        ) : (
          <p className="muted">None of the fields that are shown here changed.</p>
        )}
        {requestId && <small className="muted">Request {requestId}</small>}
      </div>
    </li>
  );
}
