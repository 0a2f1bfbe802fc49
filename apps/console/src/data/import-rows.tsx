import { useState } from 'react';
import { request } from '../api/request.ts';
import { withQuery } from '../routing/url.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, Options, type FormValues } from '../ui/field.tsx';
import { Notice } from '../ui/states.tsx';
import { keyOf, type Model } from './model.ts';
import type { ModelProps } from './visit.ts';

type Props = Omit<ModelProps, 'models'>;
type Counts = { count: number } & Partial<Record<'created' | 'updated' | 'unchanged', number>>;

const CHARSETS = [
  'utf-8',
  'utf-16',
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'shift_jis',
  'gb18030',
  'big5',
  'euc-kr',
];
const IF_CLEAR = 'Only if it is clear';

export function ImportRows(props: Props) {
  const [isOpen, setOpen] = useState(false);
  if (!props.model.verbs.includes('createMany')) return null;
  return (
    <>
      <button className="small" onClick={() => setOpen(true)}>
        Import
      </button>
      {isOpen && <ImportDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function ImportDialog({ visit, model, onClose }: Props & { onClose: () => void }) {
  const [checked, setChecked] = useState<string>();
  async function run({ file, charset, ...options }: FormValues): Promise<string | undefined> {
    setChecked(undefined);
    const headers = { 'content-type': `text/csv; charset=${charset}` };
    const url = withQuery(`${model.url}/batch`, options);
    const rows = describe(await request<Counts>('POST', url, { token: visit.token, headers, body: file }));
    if (!options.dryRun) return `Imported ${rows}.`;
    setChecked(rows);
    return undefined;
  }
  const keys = keysOf(model).map((key) => [key, `Update them, by ${key}`] as const);

  return (
    <Dialog title={`Import ${model.label.toLowerCase()} rows`} confirm="Import rows" wide run={run} onClose={onClose}>
      <p>Either all rows are written to the data of {visit.tenant}, or none. Check tries that, and keeps nothing.</p>
      <div className="stack" onChange={() => setChecked(undefined)}>
        <Field label="File" hint="CSV, with a header that names the fields.">
          {(control) => <input {...control} name="file" type="file" accept=".csv,.tsv,.txt,text/csv" required />}
        </Field>
        <div className="form-grid">
          <Choice label="Rows that exist" name="key" none="Refuse duplicates" choices={keys} />
          <Choice
            label="Date order"
            name="dateOrder"
            none={IF_CLEAR}
            choices={[
              ['dmy', 'Day, month, year'],
              ['mdy', 'Month, day, year'],
            ]}
          />
          <Choice
            label="Decimal mark"
            name="decimal"
            none={IF_CLEAR}
            choices={[
              ['point', 'Point: 1,234.50'],
              ['comma', 'Comma: 1.234,50'],
            ]}
          />
          <Field label="Charset">
            {(control) => (
              <select {...control} name="charset">
                <Options of={CHARSETS} />
              </select>
            )}
          </Field>
          <Field label="Time zone" hint="For times without an offset.">
            {(control) => <input {...control} name="timeZone" placeholder="Europe/Berlin" />}
          </Field>
          <Field label="Columns to ignore" hint="With commas between them.">
            {(control) => <input {...control} name="ignore" />}
          </Field>
          <Field label="Header line" hint="If it is not found.">
            {(control) => <input {...control} name="headerLine" type="number" min={1} />}
          </Field>
        </div>
      </div>
      <div className="row">
        {/* It comes first, so Enter in a field checks, and does not import. */}
        <button name="dryRun" value="true">
          Check
        </button>
      </div>
      {checked && <Notice tone="good">No faults in {checked}.</Notice>}
    </Dialog>
  );
}

interface ChoiceProps {
  label: string;
  name: string;
  /** The words for leaving the option out. */
  none: string;
  choices: (readonly [value: string, words: string])[];
}

function Choice({ label, name, none, choices }: ChoiceProps) {
  return (
    <Field label={label}>
      {(control) => (
        <select {...control} name={name}>
          <option value="">{none}</option>
          {choices.map(([value, words]) => (
            <option key={value} value={value}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

function keysOf(model: Model): string[] {
  const { verbs, uniqueKeys = [] } = model;
  const keys = [
    ...(verbs.includes('upsert') ? uniqueKeys : []),
    ...(verbs.includes('updateMany') ? [keyOf(model)] : []),
  ];
  return [...new Set(keys.map((names) => names.join()))];
}

function describe({ count, created, updated, unchanged }: Counts): string {
  const rows = `${count} ${count === 1 ? 'row' : 'rows'}`;
  return created === undefined ? rows : `${rows}: ${created} new, ${updated} changed, ${unchanged} unchanged`;
}
