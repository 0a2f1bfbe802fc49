import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { request } from '../api/request.ts';
import { RowLinks } from '../search/search-link.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import { Facts } from '../ui/page.tsx';
import { Failure } from '../ui/states.tsx';
import { Time } from '../ui/values.tsx';
import { FieldInput, hintOf } from './field-input.tsx';
import { fromText, titleOf, toText } from './field-text.ts';
import { isBookkeeping, keyOf, targetOf, type ModelField, type Row } from './model.ts';
import { ReferenceTitle } from './reference-input.tsx';
import { readRow, RowChanges, useShownRow } from './row-changes.tsx';
import type { ModelProps } from './visit.ts';

type Props = ModelProps & { onClose: () => void };

/** Reads the row afresh, and once: the form must keep the version that its values came from. */
export function OpenRow({ id, ...props }: Props & { id: string }) {
  const { model, visit } = props;
  // It comes from the address bar, so each segment is encoded afresh.
  const key = keyOf(model)
    .map((_, at) => encodeURIComponent(new URLSearchParams(`part=${id.split('/')[at]}`).get('part') ?? ''))
    .join('/');
  const { data, error } = useQuery({
    queryKey: ['row', visit.tenant, model.url, key],
    queryFn: () => readRow(visit, model, key),
    staleTime: 'static',
    gcTime: 0,
  });
  if (data) return <RowDialog {...props} row={data} />;
  const dismiss = (
    <button className="small" onClick={props.onClose}>
      Dismiss
    </button>
  );
  return error && <Failure error={error} action={dismiss} />;
}

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** Creates a row, or shows and edits `row`. Only the fields that were touched are sent. */
export function RowDialog({ row: opened, onClose, ...props }: Props & { row?: Row }) {
  const { visit, model, models } = props;
  const { token } = visit;
  const { row, before, write } = useShownRow(visit, model, opened);
  // The key changes with the texts, so that saving again after a lost answer cannot create the row twice.
  const [{ texts, key }, setDraft] = useState<{ texts: Partial<Record<string, string>>; key: string }>({
    texts: {},
    key: newKey(),
  });
  const canWrite = !opened || (model.verbs.includes('update') && !(model.softDelete && opened.deletedAt != null));
  const isEditable = (field: ModelField) =>
    canWrite &&
    field.writable &&
    !(row && keyOf(model).includes(field.name)) &&
    (!isBookkeeping(field) || (!row && field.required));
  const editable = model.fields.filter(isEditable);
  const storedText = (field: ModelField) => toText(row?.[field.name], field);
  const textOf = (field: ModelField) => texts[field.name] ?? storedText(field);

  /** A field that is put back as it was counts as untouched, and so follows what others do to it. */
  function edit(field: ModelField, text: string): void {
    setDraft({ texts: { ...texts, [field.name]: text === storedText(field) ? undefined : text }, key: newKey() });
  }

  async function save(): Promise<string> {
    const touched = editable.filter((field) => textOf(field) !== storedText(field));
    const body = Object.fromEntries(touched.map((field) => [field.name, fromText(textOf(field), field)]));
    if (row && touched.length === 0) return 'Nothing was changed.';
    if (row) await write('PATCH', '', body);
    else await request('POST', model.url, { token, body, headers: { 'idempotency-key': key } });
    return row ? 'The row is saved.' : 'The row is created.';
  }

  const title = row ? titleOf(model, row) : `New ${model.label.toLowerCase()}`;
  const confirm = before ? 'Save again' : 'Save';
  return (
    <Dialog title={title} confirm={canWrite ? confirm : undefined} wide run={save} onClose={onClose}>
      {row && before && <RowChanges key={toText(row.version)} model={model} before={before} now={row} typed={texts} />}
      {editable.length > 0 && (
        <div className="form-grid pairs">
          {editable.map((field) => (
            <Field key={field.name} label={field.label} hint={hintOf(field)}>
              {(control) => (
                <FieldInput
                  control={control}
                  field={field}
                  target={targetOf(field, model, models)}
                  token={token}
                  text={textOf(field)}
                  onChange={(text) => edit(field, text)}
                />
              )}
            </Field>
          ))}
        </div>
      )}
      {row && <FixedFields {...props} row={row} fields={model.fields.filter((field) => !isEditable(field))} />}
      {row && <RowLinks id={toText(row[keyOf(model)[0]!])} tenant={visit.tenant} />}
    </Dialog>
  );
}

function FixedFields({ visit, model, models, row, fields }: ModelProps & { row: Row; fields: ModelField[] }) {
  function show(field: ModelField) {
    const text = toText(row[field.name]);
    const target = targetOf(field, model, models);
    if (text === '') return undefined;
    if (target) return <ReferenceTitle target={target} token={visit.token} id={text} />;
    return field.type === 'instant' ? <Time at={text} /> : text;
  }
  return <Facts of={Object.fromEntries(fields.map((field) => [field.label, show(field)]))} />;
}
