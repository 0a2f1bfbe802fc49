import { useState } from 'react';
import { fieldError } from '../ui/faults.ts';
import { Field } from '../ui/field.tsx';
import { parseJson } from '../ui/parse-json.ts';
import { SchemaEditor } from './schema-editor.tsx';
import { findBareTime, type Schema } from './schema.ts';

/** What has been edited: a value in the form, or text in the JSON editor. */
export type Draft = { value: unknown } | { json: string };

/** The value to save. It throws for JSON that cannot be read, or that has a length of time with no unit. */
export function valueOf(draft: Draft, schema: Schema): unknown {
  if ('value' in draft) return draft.value;
  const value = parseJson(draft.json, 'value');
  const bare = findBareTime(schema, value, 'value');
  if (bare !== undefined) throw fieldError(bare, 'needs a unit and quotes, such as "500ms" or "30s".');
  return value;
}

/** A setting's value, as a form or as JSON. */
export function ValueEditor({
  schema,
  draft,
  onChange,
}: {
  schema: Schema;
  draft: Draft;
  onChange: (draft: Draft) => void;
}) {
  const [showsJson, setShowsJson] = useState(false);
  const [fault, setFault] = useState<string>();

  function showForm(): void {
    try {
      if ('json' in draft) onChange({ value: parseJson(draft.json) });
      setShowsJson(false);
    } catch (error) {
      setFault((error as Error).message);
    }
  }

  return (
    <>
      <div className="row">
        <p className="muted grow">The most specific value applies, whole, and within seconds.</p>
        <div className="segments" role="group" aria-label="Editor">
          <button type="button" aria-pressed={!showsJson} onClick={showForm}>
            Form
          </button>
          <button type="button" aria-pressed={showsJson} onClick={() => setShowsJson(true)}>
            JSON
          </button>
        </div>
      </div>
      {'value' in draft && !showsJson ? (
        <SchemaEditor
          label="Value"
          field="value"
          schema={schema}
          value={draft.value}
          onChange={(value) => onChange({ value })}
        />
      ) : (
        <Field label="Value as JSON" fault={fault}>
          {(control) => (
            <textarea
              {...control}
              data-field="value"
              className="json"
              rows={14}
              spellCheck={false}
              value={'json' in draft ? draft.json : JSON.stringify(draft.value, null, 2)}
              onChange={({ target }) => {
                onChange({ json: target.value });
                setFault(undefined);
              }}
            />
          )}
        </Field>
      )}
    </>
  );
}
