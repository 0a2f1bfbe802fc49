// Its own table, indexes and SQL, with the outbox settings that its README lists. Order is kept per key (a "segment"),
// as Leasehold keeps it, instead of the slower default of one message at a time.
import outbox from 'pg-transactional-outbox';

const { DatabaseSetup } = outbox;
const names = {
  outboxOrInbox: 'outbox',
  schema: 'public',
  table: 'outbox',
  listenerRole: 'postgres',
  publication: 'outbox',
  replicationSlot: 'outbox',
  nextMessagesName: 'next_outbox_messages',
};
const settings = {
  dbSchema: names.schema,
  dbTable: names.table,
  enableMaxAttemptsProtection: false,
  enablePoisonousMessageProtection: false,
};

const listeners = {
  replication: {
    async setUp(client) {
      await client.query(DatabaseSetup.setupReplicationCore(names));
      await client.query(DatabaseSetup.setupReplicationSlot(names));
    },
    listen: (config, handler, logger) =>
      outbox.initializeReplicationMessageListener(
        {
          ...config,
          settings: { ...settings, dbPublication: names.publication, dbReplicationSlot: names.replicationSlot },
        },
        handler,
        logger,
        { concurrencyStrategy: outbox.createReplicationSegmentMutexConcurrencyController() },
      ),
  },
  polling: {
    async setUp(client) {
      await client.query(DatabaseSetup.createPollingFunction(names));
      await client.query(DatabaseSetup.setupPollingIndexes(names));
    },
    // The defaults, 5 messages and 500 ms, are meant for a trickle. The default strategy also starts with single messages.
    listen: (config, handler, logger) =>
      outbox.initializePollingMessageListener(
        {
          ...config,
          settings: {
            ...settings,
            nextMessagesFunctionSchema: names.schema,
            nextMessagesFunctionName: names.nextMessagesName,
            nextMessagesPollingIntervalInMs: 10,
          },
        },
        handler,
        logger,
        { batchSizeStrategy: async () => 100 },
      ),
  },
};

/** Makes a fresh outbox with `rows` messages over 1,000 keys, and gives what starts a listener that calls `send`. */
export async function prepare({ listener, client, url, rows, headers, payload }) {
  await client.query(DatabaseSetup.dropAndCreateTable(names));
  await listeners[listener].setUp(client);
  await client.query(
    `insert into outbox (id, aggregate_type, aggregate_id, message_type, segment, payload, metadata)
     select gen_random_uuid(), 'bench', key, 'happened', key, $1, $2
     from (select 'key-' || n % 1000 as key from generate_series(1, $3::integer) n) keys`,
    [payload, headers, rows],
  );
  await client.query('analyze outbox');

  return (send) => {
    const database = { connectionString: url };
    const config = { outboxOrInbox: 'outbox', dbListenerConfig: database, dbHandlerConfig: database };
    const handle = ({ segment, metadata, payload }) =>
      send({ key: segment, headers: metadata, value: JSON.stringify(payload) });
    const [stop] = listeners[listener].listen(config, { handle }, outbox.getDisabledLogger());
    return stop;
  };
}
