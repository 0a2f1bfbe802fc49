import type { Field } from '../../model/field.ts';
import { arrayType } from '../../values/array-type.ts';
import { encoded, type FieldType } from '../../values/field-type.ts';
import { booleanType } from '../../values/number-types.ts';
import { COMPARISONS, likePattern, readOperand } from '../condition-sql.ts';
import type { Operator } from '../operators.ts';
import { invalidQuery } from '../query-text.ts';
import { both, exactly, negated, UNSAID, type Lookup } from './lookup.ts';

/** The start of a word, or two of its letters and what follows them. A trigram index can narrow no other text. */
const HAS_TRIGRAM = /[^\p{Alpha}\p{N}][\p{Alpha}\p{N}]|[\p{Alpha}\p{N}]{2}./su;

export type Compared = Pick<Field, 'columnName' | 'type' | 'stored'>;

/** A lookup compares a column as it is stored, with a value of the column's own type. */
export function isComparedAsStored({ type, stored }: Compared): boolean {
  let column = stored?.type;
  while (column?.base) column = column.base;
  if (type.kind === 'json') return column?.name === 'jsonb';
  return !type.comparedAs && (type.kind !== 'bigint' || column?.name === 'bigint');
}

export function isBlocked({ stored }: Compared, operator: string): boolean {
  return stored?.blockedOperators.includes(operator) === true;
}

/** The twin of `conditionSql`, for a condition that it has accepted. */
export function conditionLookup(field: Compared, operator: Operator, operand: unknown): Lookup {
  const { columnName: column, type } = field;
  const read = (as: FieldType) => readOperand(as, operand, invalidQuery);
  const compare = (sign: string, value: unknown) =>
    exactly([column, sign, encoded(type, value)], isBlocked(field, sign));
  const isNull = exactly([column, 'is null']);
  if (operator === 'isNull') return read(booleanType) ? isNull : negated(isNull);
  if (operand === null && (operator === 'eq' || operator === 'ne')) return operator === 'eq' ? isNull : negated(isNull);
  // An array with more dimensions, nulls or bounds of its own.
  if (!isComparedAsStored(field) || (type.element && type.check(operand) && type.isSpecial?.(operand))) return UNSAID;

  switch (operator) {
    case 'eq':
      return compare('=', read(type));
    case 'ne':
      return negated(compare('=', read(type)));
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte':
      return compare(COMPARISONS[operator], read(type));
    case 'in':
    case 'notIn': {
      const among = exactly([column, 'in', encoded(arrayType(type), read(arrayType(type)))], isBlocked(field, '='));
      return operator === 'in' ? among : negated(among);
    }
    case 'between': {
      const [lowest, highest] = read(arrayType(type)) as unknown[];
      return both([compare('>=', lowest), compare('<=', highest)]);
    }
    case 'has':
      return compare('@>', type.element ? [read(type.element)] : read(type));
    case 'hasAny':
      return compare('&&', read(type));
    case 'hasAll':
      return compare('@>', read(type));
    default: {
      const text = read(type) as string;
      const sign = operator.endsWith('Case') ? 'like' : 'ilike';
      return exactly([column, sign, likePattern(operator, text)], patternGains(field, operator, text));
    }
  }
}

function patternGains(field: Compared, operator: Operator, text: string): boolean {
  const starts = operator.startsWith('starts');
  if (starts && isBlocked(field, '^@')) return true;
  // Of the indexes that serve `like`, those of trigrams also serve regular expressions.
  if (!isBlocked(field, '~')) return isBlocked(field, '~~');
  return HAS_TRIGRAM.test(`${starts ? ' ' : ''}${text}${operator.startsWith('ends') ? ' ' : ''}`);
}
