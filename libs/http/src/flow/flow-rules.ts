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
  /** IPv4 or IPv6, single or CIDR. */
  addresses: list(
    Type.String({
      pattern: `^\\s*(${IPV4}|${IPV6})\\s*$`,
      description: 'Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.',
      examples: ['10.0.0.0/8'],
    }),
  ),
  /** Tenants' ids. A request with no tenant is not judged by them. */
  tenants: list(),
  /** Tokens' subjects. A request with no token is not judged by them. */
  subjects: list(),
});

const selection = {
  /** Only requests that match this, which may have `:name` segments and a final `*`. */
  path: Type.Optional(Type.String({ pattern: '^/[^*?#]*((?<=/)\\*)?$', examples: ['/items/:id', '/admin/*'] })),
  /** Only these methods. `GET` covers `HEAD`. */
  methods: list(Type.String({ pattern: '^[A-Za-z]+$', examples: ['GET'] })),
  /** What is counted apart: `tenant`, `subject`, `address`, `route`, `param:x`, `query:x` or `header:x`. */
  per: Type.Optional(
    Type.Array(
      Type.String({
        pattern: '^(tenant|subject|address|route|(param|query|header):.+)$',
        description: 'Must be tenant, subject, address, route, param:name, query:name or header:name.',
      }),
      {
        maxItems: 8,
        description: 'Requests that agree in all of these are counted together.',
      },
    ),
  ),
};

const RateLimit = closed({
  ...selection,
  /** Requests in each `period`. */
  rate: Type.Number({ minimum: 0.001, maximum: 1e9, description: 'Requests in each period.' }),
  /** The default is 1 s. */
  period: Type.Optional(TimeSpan),
  /** How many may come at once. The default is `rate`. */
  burst: Type.Optional(Type.Integer({ minimum: 1, maximum: 1e9, description: "The bucket's size." })),
});

const Ratio = Type.Number({ exclusiveMinimum: 0, maximum: 1 });

const CircuitBreaker = closed({
  ...selection,
  /** The share of 5xx answers that opens it. The default is 0.5. */
  errorRatio: Type.Optional(Ratio),
  /** The time from which a call is slow. By default none is. */
  slowCall: Type.Optional(TimeSpan),
  /** The share of slow calls that opens it. The default is 0.5. */
  slowRatio: Type.Optional(Ratio),
  /** The fewest calls in the window to judge by. The default is 20. */
  minimumCalls: Type.Optional(Type.Integer({ minimum: 1 })),
  /** How far back it counts. The default is 10 s. */
  window: Type.Optional(TimeSpan),
  /** How long it refuses calls before it lets one through as a trial. The default is 5 s. */
  openFor: Type.Optional(TimeSpan),
});

/** The rules of flow protection. Every part is optional, and `{}` means the defaults. */
export const FlowRules = closed({
  /** By name. `default` allows each tenant 5,000 requests a second, until it is redefined or set to `false`. */
  rateLimits: Type.Optional(named(RateLimit)),
  /** The most requests that one tenant may have under way. The default is 1,000. */
  concurrency: Type.Optional(orOff(Type.Integer({ minimum: 1, description: "One tenant's requests under way." }))),
  /** By name. Each counts tenants and routes apart, unless it has a `per`. */
  circuitBreakers: Type.Optional(named(CircuitBreaker)),
  /** The delay from which requests are shed. The default is 500 ms. */
  maxEventLoopDelay: Type.Optional(orOff(TimeSpan)),
  /** A request has to be on each of these lists that is not empty. */
  allow: Type.Optional(Callers),
  /** A request on any of these lists is refused. */
  deny: Type.Optional(Callers),
});

export type FlowRules = Static<typeof FlowRules>;
/** One rule of `circuitBreakers`. */
export type CircuitBreaker = Static<typeof CircuitBreaker>;
export type Callers = Static<typeof Callers>;
export type Selection = Pick<Static<typeof RateLimit>, keyof typeof selection>;
