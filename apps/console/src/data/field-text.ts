import { parseJson } from '../ui/parse-json.ts';
import type { ModelField } from './model.ts';

/** A value as it stands in a form or a cell. Decimals, big integers and instants stay the text that the API gave. */
export function toText(value: unknown, { type }: Pick<ModelField, 'type'> = { type: 'text' }): string {
  if (value === null || value === undefined) return '';
  if (type === 'json') return JSON.stringify(value, null, 2);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Throws on text that is not JSON. Any other text that does not fit is passed on, for the API to name the fault. */
export function fromText(text: string, { type, nullable }: Pick<ModelField, 'type' | 'nullable'>): unknown {
  if (type === 'text') return text === '' && nullable ? null : text;
  const trimmed = text.trim();
  if (trimmed === '') return null;
  if (type === 'json' || type === 'array') return parseJson(trimmed);
  if (type === 'boolean') return trimmed === 'true';
  const isNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(trimmed) && Number.isFinite(Number(trimmed));
  return isNumber && (type === 'integer' || type === 'float') ? Number(trimmed) : trimmed;
}
