import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyRequest } from 'fastify';
import { createServer, http, openapi, type Server, type ServerOptions } from 'leasehold/http';
import { currentScope } from 'leasehold/tenancy';
import type { Lives } from '#tenancy-internal';
import type { Logger } from 'pino';
import { serviceTokensSetting } from '../access/confine-service-tokens.ts';
import { guardOwnTokens } from '../access/guard-own-tokens.ts';
import { revocableAudience } from '../access/own-tokens.ts';
import { Environment, type Variables } from '../config/environment.ts';
import { readHostConfig } from '../config/host-config.ts';
import { ControlClient } from '../control/control-client.ts';
import type { ControlState, DataSourceReport } from '../control/control-protocol.ts';
import { fileStateCopies, type StateCopies } from '../control/state-copy.ts';
import { StateFollower } from '../control/state-follower.ts';
import { stayRegistered, type ControlLease } from '../control/stay-registered.ts';
import { serviceError } from '../errors.ts';
import { LiveProfiles } from '../profiles/live-profiles.ts';
import { matchTenant } from '../profiles/match-tenant.ts';
import { offerProfiles } from '../profiles/tenant-from-domain.ts';
import type { Setting } from '../settings/define-setting.ts';
import { gateFeatures } from '../settings/gate-features.ts';
import { LiveSettings, type Settings } from '../settings/live-settings.ts';
import { createLogger } from '../telemetry/create-logger.ts';
import { Metrics } from '../telemetry/metrics.ts';
import { startTracing } from '../telemetry/start-tracing.ts';
import { traceRequest } from '../telemetry/trace-request.ts';
import { Health } from './health.ts';
import type { Host } from './host.ts';
import { flowSetting, protectFlow } from './protect-flow.ts';

/** What a process says of itself. Its port, keys and control's address come from the environment. */
export interface HostOptions {
  /** Its name in logs, traces and control, and its prefix at the gateway. */
  name: string;
  /** The version in the OpenAPI document. The default is 1.0.0. */
  version?: string;
  /** The live settings that it reads. Reading any other is `setting-undeclared`. */
  settings?: readonly Setting[];
  /** The default is `process.env`. */
  env?: Variables;
  /** Options for Fastify, such as `trustProxy` or `bodyLimit`. */
  server?: Omit<ServerOptions, 'logger'>;
  /**
   * For a plugin whose hooks have to run ahead of the filter chain.
   * @internal For Leasehold's own code. It may change in any release.
   */
  beforeFilters?: (app: Server, settings: Settings) => Promise<void>;
}

/** A process with authentication, flow protection, health, metrics, traces and live settings, but no database and no broker. */
export function createHost(options: HostOptions): Promise<Host> {
  const environment = new Environment(options.env);
  return assembleHost(options, { environment, logger: createLogger(options.name, environment), keepsTenants: false });
}

interface HostParts {
  environment: Environment;
  logger: Logger;
  keepsTenants: boolean;
  copies?: StateCopies;
  lives?: Lives;
  datasources?: () => DataSourceReport[];
}

export async function assembleHost(options: HostOptions, parts: HostParts): Promise<Host & { profiles: LiveProfiles }> {
  const { name, version = '1.0.0' } = options;
  const { environment, logger, keepsTenants } = parts;
  const builtIn = keepsTenants ? [flowSetting, serviceTokensSetting] : [flowSetting];
  const declared = [...new Set([...builtIn, ...(options.settings ?? [])])];
  const config = readHostConfig(environment);
  const stopTracing = await startTracing(name, environment, logger);

  const client = config.control && new ControlClient(config.control);
  const copies = parts.copies ?? (config.stateFile === undefined ? undefined : fileStateCopies(config.stateFile));
  const changesAfter = client?.profiles.bind(client);
  const onChange = (): void => settings.tellListeners();
  const profiles = new LiveProfiles({ changesAfter, copy: copies?.profiles, lives: parts.lives, onChange, logger });
  const app = createServer({ ...options.server, logger });
  const guard = client && guardOwnTokens({ app, client, copy: copies?.revocations, logger });
  const { audience } = config.auth;
  const own = guard
    ? { ...config.auth, audience: [audience, revocableAudience(audience)], vet: guard.vet }
    : config.auth;
  const complete = async (state: ControlState) =>
    void (await Promise.all([profiles.follow(state.profiles), guard?.revocations.follow(state.revocations)]));
  const control = new StateFollower({
    service: name,
    profile: config.profile,
    client,
    copy: copies?.state,
    complete,
    logger,
  });
  const providers = config.providers.map((provider) => ({
    ...provider.auth,
    matchTenant: matchTenant(provider, { profiles, control, lives: parts.lives }),
  }));

  const tenantOf = (request: FastifyRequest) =>
    request.principal?.tenant ?? (keepsTenants ? currentScope()?.tenant : undefined);
  const settings = new LiveSettings(declared, logger, profiles);
  await options.beforeFilters?.(app, settings);
  await app.register(http, { auth: [own, ...providers], maxBytesInFlight: config.maxBytesInFlight, tenantOf });
  offerProfiles(app, profiles);
  gateFeatures(app, settings);
  await app.register(openapi, { title: name, version });
  if (stopTracing) app.filters.add({ name: 'trace', before: 'request-id', run: traceRequest });
  const metrics = new Metrics(app);
  const health = new Health(app);

  control.onChange((state) => settings.apply([...state.settings, ...(state.planSettings ?? [])]));
  await protectFlow(name, tenantOf, { app, environment, logger, settings });
  if (client) await profiles.loadCopy();
  await guard?.revocations.loadCopy();
  await control.start();
  health.add('control', { problems: () => (control.problem === undefined ? [] : [control.problem]) });

  let stopping: Promise<void> | undefined;
  let lease: ControlLease | undefined;
  control.onChange((state) => lease?.hear(state));
  health.add('running', { essential: true, problems: () => (stopping ? ['The instance is stopping.'] : []) });

  async function listen(): Promise<string> {
    const url = await bind(app, config.host, config.port);
    // At a service's first start, they were read before there was a table for them.
    profiles.saveSoon();
    guard?.revocations.saveSoon();
    const described = declared.map((setting) => ({ ...setting, schema: { ...setting.schema } }));
    const { advertisedUrl = url, weight, zone } = config;
    const registration = {
      service: name,
      url: advertisedUrl,
      weight,
      zone,
      tenants: keepsTenants,
      settings: described,
    };
    const report = async () => {
      const [{ ready, problems }, figures] = await Promise.all([health.examine(), metrics.figures()]);
      return { ready, problems, figures, datasources: parts.datasources?.() ?? [] };
    };
    lease = client && stayRegistered(client, registration, report, logger);
    return url;
  }

  async function drain(): Promise<void> {
    await lease?.leave();
    await control.stop();
    await profiles.stop();
    await guard?.stop();
    if (app.server.listening) await sleep(config.drainDelayMs);
    await app.close();
    await stopTracing?.().catch((err: unknown) => logger.warn({ err }, 'The last spans were not sent'));
  }

  return {
    app,
    logger,
    environment,
    settings,
    profiles,
    control,
    health,
    metrics,
    consoleClient: config.providers.find((provider) => provider.console)?.console,
    listen,
    stop: () => (stopping ??= drain()),
  };
}

async function bind(app: Server, host: string, port: number): Promise<string> {
  try {
    return await app.listen({ host, port });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw serviceError('service-port-taken', `Port ${port} is taken. Free it, or change LEASEHOLD_SERVICE_PORT.`);
  }
}
