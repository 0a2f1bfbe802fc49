import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateKey } from 'leasehold/core';
import type { TokenRequest } from 'leasehold/http';
import type { RunningService, ServiceDefinition } from 'leasehold/service';
import { prepareDatabase } from 'leasehold/tenancy';
import { testingError } from '../errors.ts';
import { freePort } from '../servers/process/free-port.ts';
import { testKafka, testPostgres } from '../servers/shared-servers.ts';
import { uniqueName } from '../servers/unique-name.ts';
import { dropPrepared } from '../tenancy/drop-prepared.ts';
import { createTestClock, type TestClock } from './test-clock.ts';
import { connectControl, loadControl, type TestControl } from './test-control.ts';
import { createTestDiscovery } from './test-discovery.ts';

type Variables = Record<string, string | undefined>;

/** Services in the test's own process, on real PostgreSQL and Kafka. */
export interface TestPlatform {
  /** Moves time for every service that `start` has started. */
  readonly clock: TestClock;
  /** Runs a service in this process. A second start with the same name is a second instance, or a restart. */
  start(service: ServiceDefinition, env?: Variables): Promise<RunningService>;
  /**
   * Runs control, for tests of sign-up, onboarding, plans and settings. Call it before `start`, which from then on waits
   * until control knows the service.
   */
  startControl(env?: Variables): Promise<TestControl>;
  /** The variables that a service gets. Asking for them makes its roles and its database. */
  environment(service: string): Promise<Variables>;
  /** A token that every service here accepts. */
  token(request: TokenRequest): Promise<string>;
  /** Stops the services, and drops their databases and roles. */
  close(): Promise<void>;
}

/** Services that share keys and Kafka topics, each on a database of its own. `env` is added to the variables of all. */
export async function createTestPlatform(env: Variables = {}): Promise<TestPlatform> {
  const [{ startService }, { createTokenSigner, generateSigningKey }, { adminUrl }, { brokers }] = await Promise.all([
    import('leasehold/service'),
    import('leasehold/http'),
    testPostgres(),
    testKafka(),
  ]);
  const prefix = uniqueName('t');
  const folder = await mkdtemp(join(tmpdir(), 'leasehold-keys-'));
  const { privateJwk, jwks } = generateSigningKey();
  await writeFile(join(folder, 'jwks.json'), JSON.stringify(jwks));
  await writeFile(join(folder, 'key.json'), JSON.stringify(privateJwk));
  const signer = createTokenSigner({ privateJwk, issuer: 'leasehold', audience: 'leasehold' });
  const password = randomBytes(16).toString('hex');
  const shared = {
    LEASEHOLD_KAFKA_BROKERS: brokers.join(','),
    LEASEHOLD_KAFKA_PARTITIONS: '1',
    LEASEHOLD_TOPIC_PREFIX: `${prefix}.`,
    LEASEHOLD_JWKS: join(folder, 'jwks.json'),
    LEASEHOLD_SIGNING_KEY_FILE: join(folder, 'key.json'),
    LEASEHOLD_SECRET_KEYS: generateKey(),
    LEASEHOLD_SERVICE_TOKEN: await signer.sign({ subject: 'service', roles: ['service'], operator: true }),
    LEASEHOLD_DRAIN_DELAY: '0ms',
    LEASEHOLD_LOG_LEVEL: 'error',
  };
  const running: RunningService[] = [];
  const { offset: clockOffset, ...clock } = createTestClock(running);

  const peers = createTestDiscovery();
  let controlUrl: string | undefined;
  let untilRegistered: ((service: RunningService) => Promise<void>) | undefined;

  async function environment(service: string): Promise<Variables> {
    const name = `${prefix}_${service}`;
    const passwords = { request: password, owner: password, system: password };
    const { url } = await prepareDatabase({ adminUrl, name, passwords });
    const as = (role: string) => Object.assign(new URL(url), { username: `${name}_${role}` }).href;
    return {
      ...shared,
      LEASEHOLD_DATABASE_URL: url,
      LEASEHOLD_DATABASE_OWNER_URL: as('owner'),
      LEASEHOLD_DATABASE_SYSTEM_URL: as('system'),
      ...(controlUrl && { LEASEHOLD_CONTROL_URL: controlUrl }),
      ...env,
    };
  }

  async function start(definition: ServiceDefinition, own?: Variables): Promise<RunningService> {
    const variables = { ...(await environment(definition.name)), ...own };
    const discovery = variables.LEASEHOLD_CONTROL_URL ? undefined : peers;
    const service = await startService(definition, { env: variables, clockOffset, discovery });
    discovery?.add(definition.name, service);
    running.push(service);
    if (variables.LEASEHOLD_CONTROL_URL === controlUrl) await untilRegistered?.(service);
    return service;
  }

  async function startControl(own?: Variables): Promise<TestControl> {
    if (running.length > 0 || controlUrl !== undefined) {
      throw testingError('test-control-failed', 'Call startControl once, and before any service is started.');
    }
    const port = await freePort();
    const url = (controlUrl = `http://127.0.0.1:${port}`);
    await start(await loadControl(), { ...own, LEASEHOLD_SERVICE_PORT: String(port) });
    const operatorToken = await signer.sign({ subject: 'operator', roles: ['operator'], operator: true });
    const connected = connectControl({ url, operatorToken, serviceToken: shared.LEASEHOLD_SERVICE_TOKEN, running });
    ({ untilRegistered } = connected);
    return connected.control;
  }

  return {
    clock,
    environment,
    token: (request) => signer.sign(request),
    start,
    startControl,
    async close() {
      // Control goes last, so that the services can leave it.
      const control = controlUrl === undefined ? undefined : running.shift();
      await Promise.all(running.splice(0).map((service) => service.stop()));
      await control?.stop();
      await dropPrepared(adminUrl, prefix);
      await rm(folder, { recursive: true, force: true });
    },
  };
}
