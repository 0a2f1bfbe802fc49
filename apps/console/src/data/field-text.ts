import { isExact } from '../ui/exact-numbers.ts';
import { fieldError } from '../ui/faults.ts';
import { parseJson } from '../ui/parse-json.ts';
import { pathOf, type Model, type ModelField, type Row } from './model.ts';

/** A value as it stands in a form or a cell. Decimals, big integers and instants stay the text that the API gave. */
export function toText(value: unknown, { type }: Pick<ModelField, 'type'> = { type: 'text' }): string {
  if (value === null || value === undefined) return '';
  if (type === 'json') return JSON.stringify(value, null, 2);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Throws on broken JSON, and on a number that would be rounded. Any other text that does not fit is passed on, for the API to name the fault. */
export function fromText(text: string, { name, type, nullable }: ModelField): unknown {
  if (type === 'text') return text === '' && nullable ? null : text;
  const trimmed = text.trim();
  if (trimmed === '') return null;
  if (type === 'json' || type === 'array') return parseJson(trimmed, name);
  if (type === 'boolean') return trimmed === 'true';
  if ((type !== 'integer' && type !== 'float') || !/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(trimmed)) return trimmed;
  if (isExact(trimmed)) return Number(trimmed);
  throw fieldError(name, 'has more digits than this field can keep.');
}

/** Ids that were made at about the same time differ only at their end. */
export const shortId = (id: string) => id.replace(/^[\da-f-]{24}(?=[\da-f]{12}$)/, '…');

/** What a row is called. One whose title has nothing to see or to click on goes by its key. */
export function titleOf(model: Model, row: Row): string {
  const text = toText(row[model.titleField]);
  const title = model.titleField === 'id' ? shortId(text) : text;
  return /[^\s\p{Default_Ignorable_Code_Point}\p{Cc}]/u.test(title) ? title : shortId(pathOf(model, row));
}
