import { TimeSpan } from 'leasehold/http';
import { controlProtocol, defineSetting } from 'leasehold/service';
import Type, { type Static, type TProperties } from 'typebox';

const closed = <Properties extends TProperties>(properties: Properties) =>
  Type.Object(properties, { additionalProperties: false });

const Prefix = Type.String({ pattern: '^(?=/)(/(?!\\.+(/|$))[\\w.~-]+)*/?$', maxLength: 200, examples: ['/api/v1'] });
const HeaderName = Type.String({ pattern: '^[\\w-]+$', examples: ['X-User'] });

const Route = closed({
  service: controlProtocol.ServiceName,
  path: Type.Optional(Prefix),
  host: Type.Optional(Type.String({ pattern: '^(\\*\\.)?[\\w.-]+$', examples: ['*.example.com'] })),
  headers: Type.Optional(Type.Record(Type.String(), Type.String())),
  methods: Type.Optional(Type.Array(Type.String({ pattern: '^[A-Za-z]+$', examples: ['GET'] }), { minItems: 1 })),
  /** What takes the place of `path`. The default is nothing: the prefix is stripped. */
  rewrite: Type.Optional(Prefix),
  timeout: Type.Optional(TimeSpan),
});
export type Route = Static<typeof Route>;

const Cors = closed({
  origins: Type.Array(
    Type.String({
      pattern: '^(\\*|[A-Za-z]+://(\\*\\.)?[\\w.:[\\]-]+/?)$',
      examples: ['https://app.example.com', 'https://*.example.com', '*'],
    }),
    { maxItems: 1000 },
  ),
  credentials: Type.Optional(Type.Boolean()),
  exposeHeaders: Type.Optional(Type.Array(HeaderName)),
  maxAge: Type.Optional(TimeSpan),
});
export type Cors = Static<typeof Cors>;

const Proxy = closed({
  timeout: Type.Optional(TimeSpan),
  idleTimeout: Type.Optional(TimeSpan),
  retries: Type.Optional(Type.Integer({ minimum: 0, maximum: 5 })),
  retryKeyedPosts: Type.Optional(Type.Boolean()),
  maxBodyBytes: Type.Optional(Type.Integer({ minimum: 0 })),
  stripHeaders: Type.Optional(Type.Array(HeaderName)),
});
export type ProxyRules = Static<typeof Proxy>;

export const routesSetting = defineSetting({
  name: 'gateway.routes',
  description: "Routes by path, host, header and method. The first match wins; then a service's name is tried.",
  schema: Type.Array(Route, { maxItems: 1000 }),
  default: [],
});

export const corsSetting = defineSetting({
  name: 'gateway.cors',
  description: 'The origins whose pages may call the platform.',
  schema: Cors,
  default: { origins: [] },
});

export const proxySetting = defineSetting({
  name: 'gateway.proxy',
  description: "The gateway's time-outs, retries and body limit, and further headers that clients must not set.",
  schema: Proxy,
  default: {},
});
