import { testingError } from '../errors.ts';
import { nativeKafka } from './native/kafka.ts';
import { nativePostgres } from './native/postgres.ts';
import type { Provider } from './provider.ts';

/** The provider that LEASEHOLD_SERVERS names. */
export async function chooseProvider(): Promise<Provider> {
  const name = process.env.LEASEHOLD_SERVERS?.trim().toLowerCase() || 'native';
  if (name === 'native') return { postgres: nativePostgres, kafka: nativeKafka };
  throw testingError('server-start-failed', `LEASEHOLD_SERVERS is "${name}". Set it to "native" or "containers".`);
}
