import { createRouter, type SourceConfig } from 'leasehold/datasource';
import { createMessaging, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { createTenancy } from 'leasehold/tenancy';
import { eventOf } from './rig.ts';

const { source, brokers } = JSON.parse(process.env.SETTINGS ?? '') as { source: SourceConfig; brokers: string[] };
const router = createRouter({ sources: { main: source }, primary: 'main' });
const tenancy = await createTenancy({ router, home: 'main', storage: [messagingStorage] });
const messaging = createMessaging({ service: 'consumer', tenancy, broker: kafkaBroker({ brokers }) });
messaging.subscribe(eventOf('restart'), ({ number }) => process.send?.(number));
process.on('disconnect', () => process.exit());
await messaging.start();
