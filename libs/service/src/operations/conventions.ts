import Type, { type TProperties } from 'typebox';

/** Operations reach across tenants, so they run in no tenant's scope. Replays are safe to repeat as they are. */
export const config = { access: { operator: true, roles: ['operator'] }, tenant: false, idempotent: false } as const;

/** The answers are the libs' own views, which the reference of operations describes. */
const AnObject = Type.Unsafe<object>({ type: 'object', additionalProperties: true });

export const Optional = <Properties extends TProperties>(properties: Properties) =>
  Type.Partial(Type.Object(properties), { additionalProperties: false });

export const paging = { cursor: Type.String(), limit: Type.Integer({ minimum: 1, maximum: 200 }) };

export function about(operationId: string, summary: string) {
  return { tags: ['operations'], operationId, summary, response: { 200: AnObject } };
}
