import type { Static, TSchema } from 'typebox';
import { Compile } from 'typebox/compile';
import { explainFaults, type SchemaIssue } from './explain-faults.ts';
import { memoize } from './memoize.ts';

export type { SchemaIssue };

/** A compiled schema. Make it once, with `compileSchema`. */
export interface SchemaCheck<T> {
  /** Whether the value fits the schema. It is quick, so ask it before `issues`. */
  accepts(value: unknown): value is T;
  /** What is wrong with a value. It never quotes the value, which may be a secret. */
  issues(value: unknown): SchemaIssue[];
}

/**
 * Compiles a TypeBox schema. The check coerces nothing and fills in no defaults. Where a `pattern` or a union has a
 * description that begins with "Must", its first sentence is the message. A pattern without one is told by its example.
 */
export function compileSchema<Schema extends TSchema>(schema: Schema): SchemaCheck<Static<Schema>> {
  const validator = Compile(schema as TSchema);
  return {
    accepts: (value): value is Static<Schema> => validator.Check(value),
    issues: (value) => explainFaults(schema, validator.Errors(value)),
  };
}

/** A schema's check, compiled on first use. */
export const checkOf = memoize((schema: TSchema): SchemaCheck<unknown> => compileSchema(schema));

/** The issues as one line of text, such as `pool.max must be >= 1.` */
export function describeIssues(issues: readonly SchemaIssue[]): string {
  return issues.map(({ path, message }) => `${path.join('.') || 'The value'} ${message}`).join(' ');
}
