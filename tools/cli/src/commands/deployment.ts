import type { Command } from 'commander';

export function addDeploymentCommands(program: Command): void {
  const deployment = program.command('deployment').description('set up a deployment in containers or on servers');

  deployment
    .command('secrets <folder>')
    .description("generate keys, passwords and each service's file of variables; keys that are there are kept")
    .requiredOption(
      '--postgres <url>',
      'the server as the services reach it, such as postgres://db:5432?sslmode=verify-full',
    )
    .action(async (folder: string, options: { postgres: string }) => {
      const { writeSecrets } = await import('#stack');
      console.log(`Wrote ${(await writeSecrets(folder, options.postgres)).join(', ')} and keys/ into ${folder}.`);
    });

  deployment
    .command('database')
    .description(
      "create the database and the roles that a service's variables name, as the user in LEASEHOLD_POSTGRES_URL",
    )
    .action(async () => {
      const { prepareFromEnvironment } = await import('#stack');
      console.log(`The database ${await prepareFromEnvironment()} and its roles are ready.`);
    });
}
