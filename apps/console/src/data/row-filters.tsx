import { useState } from 'react';
import { useQueryString } from '../routing/use-query-string.ts';
import { onSubmit, Options } from '../ui/field.tsx';
import { humanize } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { isBookkeeping, type Model, type ModelField } from './model.ts';

/** A filter has the same name in the console's address as in the API. */
export const FILTER = /^filter\[(\w+)\]\[(\w+)\]$/;

const OPERATORS: Record<string, string> = {
  contains: 'contains',
  eq: 'is',
  ne: 'is not',
  startsWith: 'starts with',
  endsWith: 'ends with',
  gt: '>',
  gte: '≥',
  lt: '<',
  lte: '≤',
  between: 'is between',
  in: 'is one of',
  notIn: 'is none of',
  has: 'has',
  hasAny: 'has any of',
  hasAll: 'has all of',
  isNull: 'is empty',
};
const TAKE_LISTS = ['between', 'in', 'notIn', 'hasAny', 'hasAll'];

const operatorsOf = ({ operators }: ModelField) => Object.keys(OPERATORS).filter((name) => operators.includes(name));

export function RowFilters({ model }: { model: Model }) {
  const [query, change] = useQueryString();
  const fields = model.fields
    .filter(({ operators }) => operators.length > 0)
    .sort((a, b) => Number(isBookkeeping(a)) - Number(isBookkeeping(b)));
  const [chosen, choose] = useState({ field: model.titleField, operator: '' });
  const field = fields.find(({ name }) => name === chosen.field) ?? fields[0];
  if (!field) return null;
  const operators = operatorsOf(field);
  const operator = operators.includes(chosen.operator) ? chosen.operator : (operators[0] ?? '');
  const takesList = TAKE_LISTS.includes(operator);
  const choices = operator === 'isNull' ? ['true', 'false'] : takesList ? undefined : field.choices;

  const add = onSubmit(({ value = '' }) =>
    change({
      [`filter[${field.name}][${operator}]`]: takesList ? value.trim().replace(/\s*,\s*/g, ',') : value.trim(),
    }),
  );
  return (
    <>
      <form className="row" onSubmit={add}>
        <select
          aria-label="Field"
          value={field.name}
          onChange={({ target }) => choose({ field: target.value, operator: '' })}
        >
          {fields.map(({ name, label }) => (
            <option key={name} value={name}>
              {label}
            </option>
          ))}
        </select>
        <select
          aria-label="Operator"
          value={operator}
          onChange={({ target }) => choose({ ...chosen, operator: target.value })}
        >
          {operators.map((name) => (
            <option key={name} value={name}>
              {OPERATORS[name]}
            </option>
          ))}
        </select>
        {choices ? (
          <select aria-label="Value" name="value">
            <Options of={choices} />
          </select>
        ) : (
          <input key={field.name} aria-label="Value" name="value" required placeholder={takesList ? 'a, b' : 'Value'} />
        )}
        <button>Filter</button>
      </form>
      {Object.entries(query).map(([key, value]) => {
        const [, name, used = ''] = FILTER.exec(key) ?? [];
        if (name === undefined) return null;
        const label = fields.find((known) => known.name === name)?.label ?? humanize(name);
        const words = `${label} ${Object.hasOwn(OPERATORS, used) ? OPERATORS[used] : used} ${value}`;
        return (
          <span key={key} className="chip">
            {words}
            <button
              className="quiet small"
              aria-label={`Remove the filter ${words}`}
              onClick={() => change({ [key]: '' })}
            >
              <Icon name="close" />
            </button>
          </span>
        );
      })}
    </>
  );
}
