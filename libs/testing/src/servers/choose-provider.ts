import { testingError } from '../errors.ts';
import { nativeKafka } from './native/kafka.ts';
import { nativePostgres } from './native/postgres.ts';
import type { Provider } from './provider.ts';

async function loadContainers(): Promise<Provider> {
  await import('testcontainers').catch((cause: unknown) => {
    const message = 'Servers in containers need Testcontainers. Run "npm install --save-dev testcontainers".';
    throw testingError('program-missing', message, { cause });
  });
  const [{ containerPostgres }, { containerKafka }] = await Promise.all([
    import('./containers/postgres.ts'),
    import('./containers/kafka.ts'),
  ]);
  return { postgres: containerPostgres, kafka: containerKafka };
}

/** The provider that LEASEHOLD_SERVERS names. */
export async function chooseProvider(): Promise<Provider> {
  const name = process.env.LEASEHOLD_SERVERS?.trim().toLowerCase() || 'native';
  if (name === 'native') return { postgres: nativePostgres, kafka: nativeKafka };
  if (name === 'containers') return loadContainers();
  throw testingError('server-start-failed', `LEASEHOLD_SERVERS is "${name}". Set it to "native" or "containers".`);
}
