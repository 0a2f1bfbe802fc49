import { setFlagsFromString } from 'node:v8';
import { Option, type Command } from 'commander';
import type { CopyOptions, CopyReport } from '../copy/copy-options.ts';
import type { Ends } from '../copy/open-sides.ts';
import { cliError } from '../errors.ts';
import { fields, print, table, type OutputOptions } from '../output.ts';
import { progressBar } from '../progress-bar.ts';
import { SERVICE_HELP, withService } from '../with-service.ts';

type Options = OutputOptions & CopyOptions & Omit<Ends, 'from' | 'to'> & { service?: string };

/** An entry is split only once the source's names are known, since a name may have a comma. */
const repeated = (text: string, earlier: string[] = []) => [...earlier, text];

/** Commander quotes the arguments that it does not understand. */
const withoutUrls = (text: string) => text.replace(/[a-z]+:\/\/.*/gi, '<url>');

/** `leasehold copy`. */
export function addCopyCommand(program: Command): void {
  program
    .command('copy')
    .description(
      'copy tables between MySQL and PostgreSQL, or into tenants; run it again to go on after an interruption',
    )
    .configureOutput({ outputError: (text, write) => write(withoutUrls(text)) })
    .argument('<from>', 'a URL, or a name in --datasources; LEASEHOLD_FROM_PASSWORD can hold the password')
    .argument('[to]', 'the same, with LEASEHOLD_TO_PASSWORD; leave it out for --service')
    .option('--datasources <file>', 'a YAML file of named datasources')
    .option('--from-schema <schema>', "the source's schema in PostgreSQL; the default is public")
    .option('--to-schema <schema>', "the target's schema in PostgreSQL; the default is public")
    .option('--tables <names>', 'the tables or views to copy; the default is all tables', repeated)
    .option('--skip <names>', 'tables, or their columns, indexes and constraints as table.name, to leave out', repeated)
    .option('--rename <old=new>', "the target's name for a table or a table.column", repeated)
    .option('--create', 'create the tables that the target lacks, with keys, indexes and defaults')
    .option('--type <column=type>', 'the type with which a table.column is created', repeated)
    .option('--null <columns>', 'store null for the values of these columns that cannot arrive exactly', repeated)
    .option('--null-zero-dates', "store null for MySQL's zero dates")
    .option('--strip-nul <columns>', 'drop the NUL characters of these columns', repeated)
    .option('--time-zone <zone>', 'the zone of times that have none, for columns of the target that hold instants')
    .option('-s, --service <path>', `copy into this service's tenants: ${SERVICE_HELP}`)
    .option(
      '--tenant-column <column>',
      "the column that says whose a row is, or table.column for one table's",
      repeated,
    )
    .option('--tenants <values>', 'copy only the rows with these values; value=id gives them to another id', repeated)
    .addOption(new Option('--tenant <id>', 'give all rows to this tenant').conflicts(['tenantColumn', 'tenants']))
    .option('--replace', 'delete the rows that the target has in these tables')
    .option('--restart', 'delete what an unfinished copy has written, and begin again')
    .option('--dry-run', 'check the tables and every value, and write nothing')
    .addOption(new Option('--verify', 'only compare counts and checksums').conflicts(['dryRun', 'replace', 'restart']))
    .option('--json', 'print JSON')
    .action(async (from: string, to: string | undefined, options: Options) => {
      checkUsage(to, options);
      const { runCopy } = await import('../copy/run-copy.ts');
      // V8 would go on doubling its space for young objects as the rows pass, though they all die young.
      setFlagsFromString('--semi-space-growth-factor=1');
      const bar = progressBar('copy');
      const job = { ...options, from, to, onProgress: bar.update.bind(bar) };
      const { service } = options;
      const copy =
        service === undefined ? runCopy(job) : withService({ service }, ({ tenancy }) => runCopy(job, tenancy));
      const report = await copy.finally(() => bar.end());
      print(options, report, () => describe(report, options));
      if (report.problems.length > 0)
        throw cliError(
          'copy-value-refused',
          `${report.problems.length} column(s) have values that cannot arrive exactly.`,
        );
    });
}

function checkUsage(to: string | undefined, options: Options): void {
  const refuse = (message: string) => {
    throw cliError('cli-usage', message);
  };
  const namesTenants = options.tenantColumn !== undefined || options.tenant !== undefined;
  if ((to === undefined) === (options.service === undefined)) refuse('Give a target or --service, and not both.');
  if (to !== undefined && (namesTenants || options.tenants))
    refuse('To copy into tenants, give --service in place of the target.');
  if (to !== undefined) return;
  if (!namesTenants) refuse('Say whose the rows are, with --tenant-column or --tenant.');
  if (options.create || options.type || options.toSchema)
    refuse("A service's tables come from its migrations. Leave out --create, --type and --to-schema.");
  if (options.restart)
    refuse('A tenant gets all its rows or none, so there is nothing to restart. --replace copies them again.');
}

function describe({ tables, notes, problems }: CopyReport, { dryRun }: Options): string {
  const remarks = [...notes.map((note) => fields({ note })), ...problems.map((problem) => fields({ problem }))];
  return [
    table(tables, dryRun ? ['table', 'target', 'rows'] : ['table', 'target', 'rows', 'written', 'checksum']),
    ...(remarks.length > 0 ? [remarks.join('\n')] : []),
    dryRun ? 'Nothing was written.' : 'The counts and checksums of both sides are equal.',
  ].join('\n\n');
}
