import type { Command } from 'commander';

const ENVIRONMENT = `
Environment:
  LEASEHOLD_PORT           the gateway's port on 127.0.0.1 (8080; 0 picks a free one)
  LEASEHOLD_DATA_DIR       databases, Kafka's log, keys and logs (.data)
  LEASEHOLD_POSTGRES_URL   your own PostgreSQL, as a user with CREATEDB and CREATEROLE
  LEASEHOLD_KAFKA_BROKERS  your own Kafka, as host:port,host:port`;

export function addUpCommands(program: Command): void {
  program
    .command('up')
    .description('run PostgreSQL, Kafka and every service on this machine, until Ctrl-C')
    .option('--watch', 'restart a service when its source changes')
    .option('--no-samples', 'create no sample tenants and bookings')
    .addHelpText('after', ENVIRONMENT)
    .action(async (options: { watch?: boolean; samples: boolean }) => {
      const { runInForeground } = await import('#stack');
      await runInForeground(options);
    });

  // The bootstrap has done the work by the time that this runs.
  program
    .command('setup')
    .description('install the PostgreSQL and Kafka that `up` and leasehold/testing run, where they are missing')
    .action(() => console.log('PostgreSQL and Kafka can be started on this machine.'));
}
