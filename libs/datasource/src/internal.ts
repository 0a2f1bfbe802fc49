// The private entry `#datasource-internal`: what other libs need of this lib, and users do not.
export { CommitSharing } from './sharing/commit-sharing.ts';
