import { compileSchema, describeIssues } from 'leasehold/core';
import type { Static, TSchema } from 'typebox';
import { serviceError } from '../errors.ts';

export const SETTING_NAME = /^[a-z][a-z0-9]*([.-][a-z0-9]+)*$/;

export interface Setting<Value = unknown> {
  readonly name: string;
  readonly description: string;
  readonly schema: TSchema;
  readonly default: Value;
}

/** Declares a value that operators change while services run. `control` checks every change against the schema. */
export function defineSetting<Schema extends TSchema>(setting: {
  name: string;
  description: string;
  schema: Schema;
  default: NoInfer<Static<Schema>>;
}): Setting<Static<Schema>> {
  if (!SETTING_NAME.test(setting.name)) {
    throw serviceError(
      'setting-definition-invalid',
      `"${setting.name}" cannot name a setting. Use lower-case words joined by "." or "-", such as "booking.max-days".`,
    );
  }
  const issues = compileSchema(setting.schema).issues(setting.default);
  if (issues.length > 0) {
    throw serviceError(
      'setting-definition-invalid',
      `The default of the setting "${setting.name}" does not fit its schema: ${describeIssues(issues)}`,
    );
  }
  return Object.freeze({ ...setting });
}
