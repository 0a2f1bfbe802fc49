import { compileSchema, type Keyring } from 'leasehold/core';
import type { Database, Router, RouterOptions } from 'leasehold/datasource';
import type { EventStore } from 'leasehold/events';
import type { Messaging, MessagingOptions, Outbox } from 'leasehold/messaging';
import type { Sagas, SagasOptions } from 'leasehold/saga';
import type { Tenancy, TenancyOptions, TenantScopeOptions } from 'leasehold/tenancy';
import type { Clients } from '../calls/client-types.ts';
import { controlProtocol } from '../control/control-protocol.ts';
import { serviceError } from '../errors.ts';
import type { HostOptions } from '../host/create-host.ts';
import type { Host } from '../host/host.ts';
import type { Lifecycle } from '../lifecycle/lifecycle.ts';
import type { Schedules } from '../schedules/schedules.ts';
import type { WebhookOptions } from '../webhooks/webhook-options.ts';

/** The parts of a service, wired to each other. `setup` gets them. */
export interface ServiceContext extends Omit<Host, 'listen' | 'stop' | 'control'> {
  /** The service's datasources, and all its connections. */
  readonly router: Router;
  /** Its tenants, entities and migrations. */
  readonly tenancy: Tenancy;
  /** Routed and confined by the tenant in scope. */
  readonly db: Database;
  /** Declares the messages that the service publishes and handles. */
  readonly messaging: Messaging;
  /** Publishes a message in the transaction that is open. */
  readonly outbox: Outbox;
  /** Runs the service's sagas, and answers the steps of others'. */
  readonly sagas: Sagas;
  /** The event store, with its projections. */
  readonly events: EventStore;
  /** Makes typed clients of other services. */
  readonly clients: Clients;
  /** Declares what a new tenant starts with, and what happens when one is suspended or deleted. */
  readonly lifecycle: Lifecycle;
  /** Declares recurring work, for each tenant or for the platform. */
  readonly schedules: Schedules;
  /** Encrypts and decrypts with the keys of `LEASEHOLD_SECRET_KEYS`. */
  readonly keyring: Keyring;
  /** The time by which timers fire. Use it instead of `new Date()` in rules that a test's clock is to reach. */
  readonly now: () => Date;
}

/** What a service consists of. Where it runs, and with which database and broker, comes from the environment. */
export interface ServiceDefinition
  extends
    Omit<HostOptions, 'env'>,
    Pick<RouterOptions, 'getPassword'>,
    Pick<TenantScopeOptions, 'resolvers'>,
    Pick<TenancyOptions, 'entities' | 'migrations' | 'storage' | 'tenantColumn' | 'audit' | 'orm'> {
  /** False for a service that keeps no tenant's data. Its requests run as `PLATFORM_TENANT`. */
  tenants?: false;
  /** Options for its messages, such as retries and concurrency. */
  messaging?: Omit<MessagingOptions, 'service' | 'tenancy' | 'broker' | 'logger' | 'onMessage'>;
  /** How long ended sagas are kept, and how many of one tenant may run at once. */
  sagas?: Pick<SagasOptions, 'retention' | 'maxRunning'>;
  /** The events that tenants can have sent to their own systems. */
  webhooks?: WebhookOptions;
  /**
   * Adds routes, handlers, sagas and projections. It runs before migrations, and for CLI commands too, so work that
   * needs the database belongs in `app`'s `onReady` hook.
   */
  setup(context: ServiceContext): void | Promise<void>;
}

/** Declares a bounded context: one database, one consumer of messages, one prefix at the gateway. */
export function defineService(definition: ServiceDefinition): ServiceDefinition {
  if (!compileSchema(controlProtocol.ServiceName).accepts(definition.name)) {
    throw serviceError(
      'service-invalid',
      `${JSON.stringify(definition.name)} cannot name a service. Use a letter, then up to 39 of a-z, 0-9 and inner "-".`,
    );
  }
  return definition;
}
