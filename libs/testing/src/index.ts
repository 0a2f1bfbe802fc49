export { createTestDatabase, type TestDatabase } from './servers/create-test-database.ts';
export { testKafka, testPostgres } from './servers/shared-servers.ts';
export { startTcpProxy, type TcpProxy } from './servers/start-tcp-proxy.ts';
export { uniqueName } from './servers/unique-name.ts';
