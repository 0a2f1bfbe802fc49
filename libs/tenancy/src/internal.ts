// The private entry `#tenancy-internal`: what other libs need of this one, and users do not.
export type { BackupSteps } from './operations/backup/backup-steps.ts';
export { SERVER_RUN, tableCopySql, tableRunSql } from './serving/catalog/restore-signs.ts';
export { birthOf, pinOf, UNNAMED_LIFE, type LifeStamp } from './serving/lives/life.ts';
export type { Lives } from './serving/lives/lives.ts';
export { deleteBatchSql, livesHere, purgeDatabases } from './serving/placement/housekeeping.ts';
export { currentPrecondition, withPrecondition, type Precondition } from './serving/scope/precondition.ts';
export { tenancyError } from './errors.ts';
export { columnsSql, updateIfChangedSql } from './schema/sql/sql-fragments.ts';
export { commitIf } from './serving/scope/commit-if.ts';
export { BY_KEY } from './schema/rules/condition-writer.ts';
export { PROBING } from './serving/rules/lacked-roles.ts';
export { rowKeySql, type RowKey } from './serving/rules/row-key.ts';
export { whileDeleting } from './serving/rules/while-deleting.ts';
export { callerSetting, PLAIN_MARK, plainCaller, type Caller } from './serving/scope/caller.ts';
export { asService, LIFT_RULES, RESUME_RULES, switchCaller } from './serving/scope/switch-caller.ts';
export { accessReasonOf } from './serving/http/access-reason.ts';
export {
  changeKeySql,
  CLOSE_CHANGES,
  changesBetween,
  FEED_RUN,
  feedEpochSql,
  feedLostSql,
  OPEN_CHANGES,
} from './serving/history/feed.ts';
export { EXACT_TEXT, PUBLISHED, REQUEST_SETTING, spareRowSql } from './serving/history/history-protocol.ts';
export { rolesOf } from './operations/lifecycle/prepare-database.ts';
export { templateNameOf } from './serving/placement/names.ts';
export { TRANSFER_SETTINGS } from './operations/transfer/in-placement.ts';
export type { Intake } from './operations/transfer/intake.ts';
export type { Table as TransferTable } from './operations/transfer/layout.ts';
export { loadRows, planKeyChecksAnew } from './operations/transfer/replace-rows.ts';
export { advanceSequences } from './operations/transfer/sequences.ts';
export { asOneStatement } from './operations/transfer/staging.ts';
export { neededFirst } from './schema/sql/needed-first.ts';
export { fitName } from './serving/placement/names.ts';
