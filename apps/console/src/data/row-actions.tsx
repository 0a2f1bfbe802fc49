import { useState } from 'react';
import { Dialog } from '../ui/dialog.tsx';
import { titleOf } from './field-text.ts';
import type { Model, Row } from './model.ts';
import { RowChanges, useShownRow } from './row-changes.tsx';
import { HistoryButton } from './row-history.tsx';
import type { Visit } from './visit.ts';

interface Props {
  visit: Visit;
  model: Model;
  row: Row;
}

const isDeleted = (model: Model, row: Row) => model.softDelete && row.deletedAt != null;

export function RowActions(props: Props) {
  const { model, row } = props;
  const [isOpen, setOpen] = useState(false);
  const verb = isDeleted(model, row) ? 'Restore' : 'Delete';
  return (
    <>
      <HistoryButton model={model} row={row} />
      {model.verbs.includes(verb.toLowerCase()) && (
        <button
          className={verb === 'Delete' ? 'quiet small destructive' : 'small'}
          aria-label={`${verb} ${titleOf(model, row)}`}
          onClick={() => setOpen(true)}
        >
          {verb}
        </button>
      )}
      {isOpen && <DeleteOrRestore {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function DeleteOrRestore({ visit, model, row: listed, onClose }: Props & { onClose: () => void }) {
  const { row, before, write } = useShownRow(visit, model, listed);
  const [restores] = useState(isDeleted(model, listed));
  const verb = restores ? 'Restore' : 'Delete';
  async function run(): Promise<string> {
    await (restores ? write('POST', '/restore') : write('DELETE'));
    return restores ? 'The row is restored.' : 'The row is deleted.';
  }
  const afterwards = model.softDelete ? 'It can be restored.' : 'This cannot be undone.';
  return (
    <Dialog
      title={`${verb} ${titleOf(model, row)}?`}
      confirm={`${verb} row`}
      destructive={!restores}
      run={run}
      onClose={onClose}
    >
      <p>
        {restores
          ? `The users of ${visit.tenant} will see it again.`
          : `It is removed from the data of ${visit.tenant}. ${afterwards}`}
      </p>
      {before && <RowChanges model={model} before={before} now={row} />}
    </Dialog>
  );
}
