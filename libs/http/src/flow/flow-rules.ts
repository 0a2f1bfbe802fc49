import Type, { type Static, type TProperties, type TSchema } from 'typebox';
import { TimeSpan } from '../validation/value-schemas.ts';

const closed = <Properties extends TProperties>(properties: Properties) =>
  Type.Object(properties, { additionalProperties: false });
/** `false` switches off a default, or a rule from a lower layer of settings. */
const orOff = <Schema extends TSchema>(schema: Schema) => Type.Union([schema, Type.Literal(false)]);
const named = <Schema extends TSchema>(schema: Schema) =>
  Type.Record(Type.String(), orOff(schema), { maxProperties: 200 });
const list = (item = Type.String({ minLength: 1 })) => Type.Optional(Type.Array(item, { maxItems: 10_000 }));

const OCTET = '(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const IPV4 = `${OCTET}(\\.${OCTET}){3}(/(3[0-2]|[12]?\\d))?`;
const IPV6 = '[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?';

const Callers = closed({
  addresses: list(Type.String({ pattern: `^\\s*(${IPV4}|${IPV6})\\s*$`, examples: ['10.0.0.0/8'] })),
  tenants: list(),
  subjects: list(),
});

const selection = {
  path: Type.Optional(Type.String({ pattern: '^/[^*?#]*((?<=/)\\*)?$', examples: ['/items/:id', '/admin/*'] })),
  methods: list(Type.String({ pattern: '^[A-Za-z]+$' })),
  per: Type.Optional(
    Type.Array(Type.String({ pattern: '^(tenant|subject|address|route|(param|query|header):.+)$' }), {
      maxItems: 8,
      description: 'Requests that agree in all of these are counted together.',
    }),
  ),
};

const RateLimit = closed({
  ...selection,
  rate: Type.Number({ minimum: 0.001, maximum: 1e9, description: 'Requests in each period.' }),
  period: Type.Optional(TimeSpan),
  burst: Type.Optional(Type.Integer({ minimum: 1, maximum: 1e9, description: "The bucket's size." })),
});

const Ratio = Type.Number({ exclusiveMinimum: 0, maximum: 1 });

const CircuitBreaker = closed({
  ...selection,
  errorRatio: Type.Optional(Ratio),
  slowCall: Type.Optional(TimeSpan),
  slowRatio: Type.Optional(Ratio),
  minimumCalls: Type.Optional(Type.Integer({ minimum: 1 })),
  window: Type.Optional(TimeSpan),
  openFor: Type.Optional(TimeSpan),
});

/** The rules of flow protection. Every part is optional, and `{}` means the defaults. */
export const FlowRules = closed({
  rateLimits: Type.Optional(named(RateLimit)),
  concurrency: Type.Optional(orOff(Type.Integer({ minimum: 1, description: "One tenant's requests under way." }))),
  circuitBreakers: Type.Optional(named(CircuitBreaker)),
  maxEventLoopDelay: Type.Optional(orOff(TimeSpan)),
  allow: Type.Optional(Callers),
  deny: Type.Optional(Callers),
});

export type FlowRules = Static<typeof FlowRules>;
export type Callers = Static<typeof Callers>;
export type Selection = Pick<Static<typeof RateLimit>, keyof typeof selection>;
