import { join } from 'node:path';
import { writePrivate } from '../data-folder/write-private.ts';
import { databaseVariables, type DatabaseUrls } from '../databases.ts';
import type { RunContext } from '../run-context.ts';
import type { InstancePlan } from './plan-instances.ts';

export interface Wiring {
  plans: readonly InstancePlan[];
  databases: ReadonlyMap<string, DatabaseUrls>;
  brokers: readonly string[];
  topicPrefix: string;
  /** The caller's additions. They win. */
  env: NodeJS.ProcessEnv | undefined;
}

// These hold a superuser's password, which no service may see.
const WITHHELD = { LEASEHOLD_POSTGRES_URL: undefined, LEASEHOLD_TEST_POSTGRES_URL: undefined };

// A developer's receiver runs on this machine. The caller's own variables win.
const DEFAULTS = { LEASEHOLD_WEBHOOK_ALLOW: 'loopback' };

export async function serviceEnvironment(
  { app: { name }, port }: InstancePlan,
  { plans, databases, brokers, topicPrefix, env }: Wiring,
  { folder, keys }: RunContext,
): Promise<NodeJS.ProcessEnv> {
  const database = databases.get(name);
  const addresses = plans.filter(({ app }) => app.name !== 'gateway').map(({ app, url }) => `${app.name}=${url}`);
  const own = {
    LEASEHOLD_SERVICE_HOST: '127.0.0.1',
    LEASEHOLD_SERVICE_PORT: String(port),
    LEASEHOLD_JWKS: keys.jwksFile,
    LEASEHOLD_CONTROL_URL: plans.find(({ app }) => app.name === 'control')?.url,
    LEASEHOLD_SERVICE_TOKEN: await keys.serviceToken(name),
    LEASEHOLD_SERVICES: name === 'gateway' || name === 'control' ? addresses.join(',') : undefined,
    LEASEHOLD_STATE_FILE: name === 'gateway' ? join(folder.path, 'keys', 'gateway-state.json') : undefined,
    LEASEHOLD_SIGNING_KEY_FILE: name === 'control' ? keys.signingKeyFile : undefined,
    ...(database && {
      ...databaseVariables(database, keys),
      LEASEHOLD_KAFKA_BROKERS: brokers.join(','),
      LEASEHOLD_TOPIC_PREFIX: topicPrefix || undefined,
    }),
  };
  // For CLI commands that open the service's databases.
  if (database) writePrivate(join(folder.path, 'keys', `${name}.env.json`), own);
  return { ...DEFAULTS, ...process.env, ...WITHHELD, ...own, ...env };
}
