import { useState, type ChangeEvent, type ClipboardEvent } from 'react';
import { Options, type ControlProps } from '../ui/field.tsx';
import type { Model, ModelField } from './model.ts';
import { ReferenceInput } from './reference-input.tsx';

interface Props {
  control: ControlProps;
  field: ModelField;
  /** The model that the field points at. */
  target: Model | undefined;
  token: string;
  text: string;
  onChange: (text: string) => void;
}

const EXAMPLES: Partial<Record<string, string>> = {
  instant: '2030-01-31T09:30:00Z',
  time: '09:30:00',
  array: '["a", "b"]',
  json: 'JSON',
};

/** Such as notes or a description: text that is optional, and may be of any length. */
const isProse = ({ type, required, maxLength = Infinity }: ModelField) =>
  type === 'text' && !required && maxLength > 255;

export const hintOf = ({ description, required }: ModelField) => description ?? (required ? 'Required' : undefined);

export function FieldInput({ control, field, target, token, text, onChange }: Props) {
  // Decided once, or the control would be replaced under the cursor. An <input> would drop the line breaks.
  const [isLong] = useState(field.type === 'json' || isProse(field) || text.length > 80 || /[\r\n]/.test(text));
  const [hasPastedLines, setPastedLines] = useState(false);
  const common = {
    ...control,
    'data-field': field.name,
    value: text,
    onChange: (event: ChangeEvent<{ value: string }>) => onChange(event.target.value),
  };
  if (target) return <ReferenceInput select={common} label={field.label} target={target} token={token} />;
  if (field.choices) {
    return (
      <select {...common}>
        <option value="">–</option>
        <Options of={field.choices} />
      </select>
    );
  }
  const placeholder = EXAMPLES[field.type];
  if (isLong || hasPastedLines || text.includes('\n')) {
    return (
      <textarea
        {...common}
        className={field.type}
        rows={3}
        placeholder={placeholder}
        spellCheck={false}
        autoFocus={hasPastedLines}
      />
    );
  }

  /** One cell of a spreadsheet comes with a line break at its end, which is not meant. */
  function keepLines(event: ClipboardEvent<HTMLInputElement>): void {
    const pasted = event.clipboardData.getData('text/plain').replace(/\r\n?/g, '\n');
    if (field.type !== 'text' || !pasted.trim().includes('\n')) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    onChange(text.slice(0, selectionStart ?? 0) + pasted + text.slice(selectionEnd ?? 0));
    setPastedLines(true);
  }
  return (
    <input {...common} type={field.type === 'date' ? 'date' : 'text'} placeholder={placeholder} onPaste={keepLines} />
  );
}
