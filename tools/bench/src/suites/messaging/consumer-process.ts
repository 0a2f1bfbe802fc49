import { createRouter, type DataSourceConfig } from 'leasehold/datasource';
import { createMessaging, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { createTenancy } from 'leasehold/tenancy';
import { eventOf } from './rig.ts';

const { datasource, brokers } = JSON.parse(process.env.SETTINGS ?? '') as {
  datasource: DataSourceConfig;
  brokers: string[];
};
const router = createRouter({ datasources: { main: datasource }, primary: 'main' });
const tenancy = await createTenancy({ router, home: 'main', storage: [messagingStorage] });
const messaging = createMessaging({ service: 'consumer', tenancy, broker: kafkaBroker({ brokers }) });
messaging.subscribe(eventOf('restart'), ({ number }) => process.send?.(number));
process.on('disconnect', () => process.exit());
await messaging.start();
