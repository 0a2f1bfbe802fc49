// A service whose handler kills the process on the key "fatal".
import { createRouter, type DataSourceConfig } from 'leasehold/datasource';
import { createMessaging, defineEvent, kafkaBroker, messagingStorage, type Broker } from 'leasehold/messaging';
import { createTenancy } from 'leasehold/tenancy';
import Type from 'typebox';

const { datasource, brokers, topicPrefix, service } = JSON.parse(process.env.SETTINGS!) as {
  datasource: DataSourceConfig;
  brokers: string[];
  topicPrefix: string;
  service: string;
};
const router = createRouter({ datasources: { main: datasource }, primary: 'main' });
const tenancy = await createTenancy({ router, home: 'main', storage: [messagingStorage] });
const kafka = kafkaBroker({ brokers, topicPrefix });
// A group of its own spares the test Kafka's wait for each dead member. Reading starts at offset 0 either way.
const broker: Broker = { ...kafka, client: (_, logger) => kafka.client(`${service}-${process.pid}`, logger) };
const messaging = createMessaging({ service, tenancy, broker, sweepInterval: 50 });
const schema = Type.Object({ key: Type.String(), version: Type.Integer() });

messaging.subscribe(
  defineEvent({ context: service, name: 'changed', version: 1, schema }),
  async ({ key, version }, _, tx) => {
    await tx.query('insert into leasehold.effects (service, key, version) values ($1, $2, $3)', [
      service,
      key,
      version,
    ]);
    if (key === 'fatal') process.kill(process.pid, 'SIGKILL');
  },
);
await messaging.start();
