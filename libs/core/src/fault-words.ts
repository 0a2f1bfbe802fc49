import type { TLocalizedValidationError } from 'typebox/error';

/** The part of a schema that messages are made from. */
export interface Described {
  description?: string;
  examples?: unknown[];
  format?: string;
  pattern?: string;
  const?: unknown;
  anyOf?: Described[];
  properties?: object;
}

const FORMATS: Partial<Record<string, string>> = {
  date: 'must be a real date, written as YYYY-MM-DD.',
  'date-time': 'must be a time with its offset, such as 2030-01-31T09:30:00Z.',
  uuid: 'must be a UUID.',
  email: 'must be an email address.',
  uri: 'must be a URL, such as https://example.com/.',
  url: 'must be a URL, such as https://example.com/.',
};

/** The message that a schema's author has written. It is in the description, so that it survives as JSON. */
export function ownWords({ description = '' }: Described): string | undefined {
  const [, rest] = /^Must( .*?)(?:\.\s|\.?$)/.exec(description) ?? [];
  return rest && `must${rest}.`;
}

/** One fault of one value, in words that go on from its name. */
export function faultWords(fault: TLocalizedValidationError, schema: Described): string {
  const general = `${fault.message}.`;
  switch (fault.keyword) {
    case 'enum':
      return `must be one of ${fault.params.allowedValues.map(String).join(', ')}.`;
    case 'const':
      return `must be ${JSON.stringify(fault.params.allowedValue)}.`;
    case 'type':
      if ('const' in schema) return `must be ${JSON.stringify(schema.const)}.`;
      return (schema.pattern && ownWords(schema)) || general;
    case 'format':
    case 'pattern':
      return ownWords(schema) ?? FORMATS[schema.format ?? ''] ?? formWords(schema) ?? general;
    case 'minLength':
    case 'minItems':
      return fault.params.limit === 1 ? 'must not be empty.' : general;
    default:
      return general;
  }
}

function formWords({ pattern, examples = [] }: Described): string | undefined {
  if (pattern === '\\S') return 'must not be blank.';
  const shown = examples.slice(0, 3).map((example) => JSON.stringify(example));
  return shown.length > 0 ? `must be written like ${shown.join(' or ')}.` : undefined;
}
