import { Command } from 'commander';
import { addAdoptCommand } from './commands/adopt.ts';
import { addAuditCommand } from './commands/audit.ts';
import { addCopyCommand } from './commands/copy.ts';
import { addDataSourceCommands } from './commands/datasource.ts';
import { addDeploymentCommands } from './commands/deployment.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addGenerateCommand } from './commands/generate.ts';
import { addInstanceCommands } from './commands/instance.ts';
import { addMemberCommands } from './commands/members.ts';
import { addMigrateCommand } from './commands/migrate.ts';
import { addMigrationCommands } from './commands/migration.ts';
import { addParkedCommands } from './commands/parked.ts';
import { addPlanCommands } from './commands/plan.ts';
import { addRebuildCommand } from './commands/rebuild.ts';
import { addRecoverCommand } from './commands/recover.ts';
import { addSagaCommands } from './commands/saga.ts';
import { addScheduleCommands } from './commands/schedule.ts';
import { addSecretCommands } from './commands/secret.ts';
import { addSettingCommands } from './commands/setting.ts';
import { addStatusCommands } from './commands/status.ts';
import { addTenantCommands } from './commands/tenant.ts';
import { addTokenCommands } from './commands/token.ts';
import { addUpCommands } from './commands/up.ts';
import { addWhyCommand } from './commands/why.ts';

/** Commands import the heavy libs inside their actions, so that `--help` answers at once. */
export function createProgram(): Command {
  const program = new Command('leasehold')
    .description('Run and operate a Leasehold platform. Exit codes: 0 done, 1 failed, 2 wrong usage.')
    .showHelpAfterError('Add --help for the usage.')
    .exitOverride();
  addUpCommands(program);
  addGenerateCommand(program);
  addDeploymentCommands(program);
  addStatusCommands(program);
  addInstanceCommands(program);
  addTenantCommands(program);
  addMemberCommands(program);
  addTokenCommands(program);
  addDataSourceCommands(program);
  addSettingCommands(program);
  addPlanCommands(program);
  addSecretCommands(program);
  addSagaCommands(program);
  addScheduleCommands(program);
  addParkedCommands(program);
  addRecoverCommand(program);
  addRebuildCommand(program);
  addAuditCommand(program);
  addWhyCommand(program);
  addCopyCommand(program);
  addAdoptCommand(program);
  addMigrationCommands(program);
  addMigrateCommand(program);
  addDoctorCommand(program);
  return program;
}
