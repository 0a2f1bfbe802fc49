import type { FastifySchemaCompiler } from 'fastify';
import { compileSchema, type SchemaIssue } from 'leasehold/core';
import { httpError } from '../errors.ts';
import { compileFromText, type JsonSchema } from './from-text.ts';
import { invalidRequest } from './invalid-request.ts';
import { compileLowerCaseIds, rememberAsSent } from './lower-case-ids.ts';

export const validatorCompiler: FastifySchemaCompiler<JsonSchema> = ({ schema: given, httpPart = 'body' }) => {
  refuseOutsideReferences(given);
  const schema = httpPart === 'headers' ? withLowerCaseNames(given) : given;
  const check = compileSchema(schema);
  const fromText = httpPart === 'body' ? undefined : compileFromText(schema);
  const lowerCaseIds = compileLowerCaseIds(schema);
  return (value: Record<string, unknown>) => {
    fromText?.(value);
    if (!check.accepts(value)) return { error: invalidRequest(httpPart, onePerField(check.issues(value))) };
    if (!lowerCaseIds) return true;
    const changed = lowerCaseIds(value);
    rememberAsSent(changed, value);
    return changed === value || { value: changed };
  };
};

/** TypeBox would take such a reference for a schema that nothing matches, and every request would be refused. */
function refuseOutsideReferences(schema: JsonSchema): void {
  const text = JSON.stringify(schema);
  for (const [, id] of text.matchAll(/"\$ref":"([^"#]+)/g)) {
    if (!text.includes(`"$id":"${id}"`)) {
      throw httpError('http-misconfigured', `Strict validation cannot follow $ref "${id}". Use the schema itself.`);
    }
  }
}

function withLowerCaseNames(schema: JsonSchema): JsonSchema {
  const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => [name.toLowerCase(), field] as const);
  const required = (schema.required ?? []).map((name) => name.toLowerCase());
  return { ...schema, properties: Object.fromEntries(fields), required };
}

/** A value may break several rules. People want one sentence for each field. */
function onePerField(issues: readonly SchemaIssue[]): SchemaIssue[] {
  return [...Map.groupBy(issues, ({ path }) => JSON.stringify(path)).values()].map((group) =>
    group.reduce(({ path, message }, next) => ({ path, message: `${message.replace(/\.$/, '')} and ${next.message}` })),
  );
}
