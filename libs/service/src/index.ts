/**
 * Joins the libs into one process, which is set up by `LEASEHOLD_*` variables. A service migrates its database,
 * consumes messages, serves requests, reports its health and metrics, and stops without losing work.
 *
 * @example
 * ```ts
 * import { crud } from 'leasehold/crud';
 * import { defineService, runService } from 'leasehold/service';
 *
 * const inventory = defineService({
 *   name: 'inventory',
 *   entities: [Item],
 *   migrations,
 *   async setup({ app, tenancy }) {
 *     await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Item] });
 *   },
 * });
 * await runService(inventory);
 * ```
 *
 * @module
 */

export type { CallOptions, ClientOptions } from './calls/call-options.ts';
export type { Clients, ContractClient, OpenApiClient } from './calls/client-types.ts';
export type { Environment } from './config/environment.ts';
export { readStaticServices } from './config/host-config.ts';
export { readTokenSigner } from './config/read-token-signer.ts';
export { controlProtocol, type ControlState, type Instance } from './control/control-protocol.ts';
export type { ControlView } from './control/state-follower.ts';
export { createHost, type HostOptions } from './host/create-host.ts';
export type { HealthCheck } from './host/health.ts';
export type { Host } from './host/host.ts';
export { runUntilSignal } from './host/run-until-signal.ts';
export { tenantEvents } from './lifecycle/tenant-events.ts';
export { tenantFromDomain } from './profiles/tenant-from-domain.ts';
export type { Profiles, TenantProfile } from './profiles/tenant-profile.ts';
export type { Occurrence, ScheduleOptions, Schedules } from './schedules/schedules.ts';
export { defineSetting, type Setting } from './settings/define-setting.ts';
export type { Settings } from './settings/live-settings.ts';
export { RecordOperation } from './operations/audit-operators.ts';
export { defineService, type ServiceContext, type ServiceDefinition } from './service/define-service.ts';
export { openService, type OpenedService, type ServiceOptions } from './service/open-service.ts';
export { runService, startService, type RunningService } from './service/start-service.ts';
export { ReportMove } from './tenants/move-reports.ts';
export { HOME_DATASOURCE, tenantCommands } from './tenants/tenant-commands.ts';
export type { WebhookOptions } from './webhooks/webhook-options.ts';
