import Type from 'typebox';

export const closed = { additionalProperties: false } as const;

export const Text = Type.String({ minLength: 1 });

export const Duration = Type.Unsafe<number | string>({
  type: ['number', 'string'],
  minimum: 0,
  pattern: '^\\s*\\d+(\\.\\d+)?\\s*([mM]?[sS]|[mMhHdD])\\s*$',
});

export function optional<Properties extends Type.TProperties>(properties: Properties) {
  return Type.Partial(Type.Object(properties), closed);
}
