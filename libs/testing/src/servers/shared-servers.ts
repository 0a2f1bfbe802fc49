import { startKafka, type KafkaCluster } from './start-kafka.ts';
import { startPostgres, type PostgresServer } from './start-postgres.ts';

// Nothing kills the shared server, so it needs no durability.
const FOR_SPEED = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off', max_connections: 500 };

let postgres: Promise<PostgresServer> | undefined;
let kafka: Promise<KafkaCluster> | undefined;

/**
 * The PostgreSQL that the run shares: the one in LEASEHOLD_TEST_POSTGRES_URL, or else one that starts now and goes with
 * this process. `adminUrl` logs in as a superuser. Never stop or reconfigure it.
 */
export async function testPostgres(): Promise<{ adminUrl: string }> {
  const given = process.env.LEASEHOLD_TEST_POSTGRES_URL?.trim();
  return { adminUrl: given || (await (postgres ??= startPostgres({ settings: FOR_SPEED }))).adminUrl };
}

/** As `testPostgres`, with LEASEHOLD_TEST_KAFKA_BROKERS. */
export async function testKafka(): Promise<{ brokers: string[] }> {
  const given = process.env.LEASEHOLD_TEST_KAFKA_BROKERS?.split(/[\s,]+/).filter(Boolean);
  return { brokers: given?.length ? given : (await (kafka ??= startKafka())).brokers };
}

/** For a test runner's global set-up: starts both servers once for all workers, and returns what stops them. */
export async function shareTestServers(): Promise<() => Promise<void>> {
  const [{ adminUrl }, { brokers }] = await Promise.all([testPostgres(), testKafka()]);
  process.env.LEASEHOLD_TEST_POSTGRES_URL = adminUrl;
  process.env.LEASEHOLD_TEST_KAFKA_BROKERS = brokers.join(',');
  return async () => {
    if (postgres) delete process.env.LEASEHOLD_TEST_POSTGRES_URL;
    if (kafka) delete process.env.LEASEHOLD_TEST_KAFKA_BROKERS;
    const started = [postgres, kafka];
    postgres = kafka = undefined;
    await Promise.all(started.map(async (server) => (await server)?.stop()));
  };
}
