import { defineErrors } from 'leasehold/core';

export const cliError = defineErrors({
  'cli-usage': { meaning: 'An argument of a command cannot be used.' },
  'cli-platform-unknown': { meaning: 'The command has no address or token for the platform.' },
  'cli-platform-unreachable': { meaning: 'The platform did not answer.' },
  'cli-operation-failed': { meaning: 'The platform accepted an operation, which then failed or did not end in time.' },
  'cli-backup-invalid': { meaning: "A file is no tenant's backup, or is of a later format." },
  'cli-module-invalid': { meaning: 'The module given with --service cannot be loaded, or exports the wrong thing.' },
  'copy-invalid': { meaning: 'The tables, columns or tenants of a copy do not fit its source or its target.' },
  'copy-value-refused': { meaning: 'A value cannot arrive exactly in its column of the target.' },
  'copy-target-not-empty': { meaning: 'The target of a copy has rows that the copy did not write.' },
  'copy-source-changed': { meaning: 'Rows that an interrupted copy has written are no longer those of the source.' },
  'copy-superseded': { meaning: 'A copy was started again while it ran, and the later one goes on.' },
  'copy-differs': { meaning: "A table's count or checksum in the target is not that of the source." },
  'copy-failed': { meaning: 'A database refused a step of a copy.' },
});
