import * as fc from 'fast-check';
import { compileSchema, describeIssues } from 'leasehold/core';
import Type from 'typebox';
import { expect, test } from 'vitest';

const closed = (properties) => Type.Object(properties, { additionalProperties: false });
const Span = Type.Union([Type.Integer(), Type.String({ pattern: '^\\d+s$' })], {
  description: 'Must be a time, such as 1.5s. A number is milliseconds.',
});
const orOff = (schema) => Type.Union([schema, Type.Literal(false)]);
const schema = Type.Partial(
  closed({
    rules: Type.Record(Type.String(), orOff(closed({ rate: Type.Number(), period: Type.Optional(Span) }))),
    delay: orOff(Span),
    size: orOff(Type.Integer({ minimum: 1 })),
    path: Type.String({ pattern: '^/', examples: ['/items'] }),
    letter: Type.Union([...'abcdefghij'].map((letter) => Type.Literal(letter))),
    shapes: Type.Array(
      Type.Union([
        Type.Object({ kind: Type.Literal('dot') }),
        Type.Object({ kind: Type.Literal('box'), width: Type.Number(), height: Type.Number() }),
      ]),
    ),
    reason: Type.String({ pattern: '\\S' }),
  }),
  { additionalProperties: false },
);
// As control has it.
const check = compileSchema(JSON.parse(JSON.stringify(schema)));

test.each([
  [{ rules: { a: { rate: 1, period: 'soon' } } }, 'rules.a.period must be a time, such as 1.5s.'],
  [{ rules: { a: { rate: 1, period: true } } }, 'rules.a.period must be a time, such as 1.5s.'],
  [{ rules: { a: { rate: 1, perod: 1 } } }, 'rules.a.perod is not known. Did you mean "period"?'],
  [{ rules: { a: {}, b: 1 } }, 'rules.a.rate is required. rules.b must be object or must be false.'],
  [{ delay: '60' }, 'delay must be a time, such as 1.5s.'],
  [{ size: 0 }, 'size must be >= 1.'],
  [{ path: 'items' }, 'path must be written like "/items".'],
  [{ letter: 'z' }, 'letter must be one of a, b, c, d, e, f, g, h, i, j.'],
  [{ shapes: [{ kind: 'box' }] }, 'shapes.0.width is required. shapes.0.height is required.'],
  [{ shapes: [{ kind: 'ring' }] }, 'shapes.0.kind must be "dot" or must be "box".'],
  [{ reason: ' ' }, 'reason must not be blank.'],
])('%j is told as: %s', (value, words) => {
  expect(describeIssues(check.issues(value))).toBe(words);
});

test("whatever is refused has an issue, and none is in a validator's words", () => {
  const rule = fc.dictionary(fc.constantFrom('rate', 'period', 'kind', 'width', 'x'), fc.jsonValue({ maxDepth: 1 }));
  const part = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.array(rule), fc.dictionary(fc.string(), rule));
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom(...Object.keys(schema.properties)), part), (given) => {
      const issues = check.issues(given);
      expect(issues.length === 0).toBe(check.accepts(given));
      for (const { message } of issues) expect(message).not.toMatch(/anyOf|pattern|constant|schema|^\.$/);
    }),
    { seed: 1, numRuns: 200 },
  );
});
