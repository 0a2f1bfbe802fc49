import type { KafkaCluster, PostgresServer } from 'leasehold/testing';
import { checkPostgresUrl, dropDatabases, homeUrls, prepareHome, type DatabaseUrls } from './databases.ts';
import type { RunContext } from './run-context.ts';
import { checkGivenKafka, superviseOwnKafka, superviseOwnPostgres } from './servers.ts';
import { discoverApps } from './services/discover-apps.ts';
import { planInstances } from './services/plan-instances.ts';
import { serviceEnvironment, type Wiring } from './services/service-environment.ts';
import { superviseService, type SupervisedService } from './services/supervise-service.ts';
import type { StackOptions } from './stack.ts';

/** What runs so far. It is filled as things start, so that a start which fails half-way can be undone. */
export interface Started {
  postgres?: PostgresServer;
  kafka?: KafkaCluster;
  services: SupervisedService[];
  dropDatabases?: () => Promise<void>;
}

export async function startParts(
  options: StackOptions,
  started: Started,
  context: RunContext,
  giveUp: (error: unknown) => void,
): Promise<{ adminUrl: string; wiring: Wiring }> {
  const { keys, folder, signal } = context;
  const { postgresUrl, kafka: givenBrokers } = options;
  if (postgresUrl !== undefined) checkPostgresUrl(postgresUrl, 'LEASEHOLD_POSTGRES_URL');
  const apps = discoverApps(options.appsDir);
  const plans = await planInstances(apps, options);
  const databases = new Map<string, DatabaseUrls>();

  /** The first failure calls the others off, and is thrown when none is under way any more. */
  async function together<const Starts extends readonly Promise<unknown>[]>(starts: Starts) {
    await Promise.all(starts.map((start) => start.catch(giveUp)));
    signal.throwIfAborted();
    return Promise.all(starts);
  }

  async function postgres(): Promise<string> {
    const adminUrl = postgresUrl ?? (started.postgres = await superviseOwnPostgres(context)).adminUrl;
    const prefix = postgresUrl ? `${keys.stackId}_` : '';
    if (postgresUrl && folder.temporary) started.dropDatabases = () => dropDatabases(postgresUrl, prefix);
    for (const { name } of apps.filter((app) => app.name !== 'gateway')) {
      signal.throwIfAborted();
      const urls = homeUrls(adminUrl, prefix + name, keys);
      await prepareHome(adminUrl, urls);
      databases.set(name, urls);
    }
    return adminUrl;
  }

  async function kafka(): Promise<readonly string[]> {
    if (!givenBrokers) return (started.kafka = await superviseOwnKafka(options.kafkaBrokers, context)).brokers;
    await checkGivenKafka(givenBrokers);
    return givenBrokers;
  }

  context.report(
    `${postgresUrl ? 'Using your' : 'Starting'} PostgreSQL, ${givenBrokers ? 'using your' : 'starting'} Kafka`,
  );
  const [adminUrl, brokers] = await together([postgres(), kafka()]);
  const wiring = { plans, databases, brokers, topicPrefix: givenBrokers ? `${keys.stackId}.` : '', env: options.env };

  context.report(`Migrating and starting ${apps.map(({ name }) => name).join(', ')}`);
  await together(
    plans.map(async (plan) => {
      started.services.push(await superviseService(plan, await serviceEnvironment(plan, wiring, context), context));
    }),
  );
  return { adminUrl, wiring };
}

/** Services go first, so that they can finish their work on the servers. */
export async function stopParts({ services, postgres, kafka, dropDatabases }: Started): Promise<void> {
  await Promise.all(services.map((service) => service.stop()));
  await Promise.all([postgres?.stop(), kafka?.stop()]);
  await dropDatabases?.();
}
