// The private entry `#core-internal`: what other libs and the tools need of this one, and users do not.
export * as archiveLines from './archive-lines.ts';
export { checkOf } from './compile-schema.ts';
export { deepFreeze } from './deep-freeze.ts';
export { isExactNumber, parseKeepingDigits, rawJSON, withoutTrailingZeros } from './exact-number.ts';
export { causesOf, ignoring } from './leasehold-error.ts';
export { lockKeys } from './lock-keys.ts';
export { memoize } from './memoize.ts';
export { packCursor, pageOf, unpackCursor } from './paging.ts';
export { currentRequester, type Requester } from './requester.ts';
export { backOff, retry } from './retry.ts';
export { shareRuns } from './share-runs.ts';
export { isPlainObject, isUsableText } from './values.ts';
export { inTime, pause, within } from './waiting.ts';
export { Roster } from './roster.ts';
