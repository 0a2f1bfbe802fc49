import { testingError } from '../errors.ts';

function given(variable: string): string {
  const value = process.env[variable]?.trim();
  if (!value) throw testingError('server-start-failed', `Set ${variable} to the server that tests may use.`);
  return value;
}

/** The PostgreSQL that the whole run shares. `adminUrl` logs in as a superuser. Never stop or reconfigure it. */
export async function testPostgres(): Promise<{ adminUrl: string }> {
  return { adminUrl: given('LEASEHOLD_TEST_POSTGRES_URL') };
}

/** The Kafka that the whole run shares. It creates no topic by itself. Never stop or reconfigure it. */
export async function testKafka(): Promise<{ brokers: string[] }> {
  return { brokers: given('LEASEHOLD_TEST_KAFKA_BROKERS').split(/\s*,\s*/) };
}
