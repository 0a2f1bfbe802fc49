import { getPostgreSQLEventStore } from '@event-driven-io/emmett-postgresql';

/** Emmett with its defaults, whose pool has 10 connections. It has no outbox row: its consumers poll the events. */
export async function openEmmett(url) {
  const store = getPostgreSQLEventStore(url, { schema: { autoMigration: 'None' } });
  await store.schema.migrate();
  return {
    append: (streamId, version, data) =>
      store.appendToStream(`order-${streamId}`, [{ type: 'line-added', data }], {
        expectedStreamVersion: BigInt(version),
      }),
    close: () => store.close(),
  };
}
