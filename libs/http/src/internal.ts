// The private entry `#http-internal`: what other libs and the gateway need of this lib, and users do not.
export { callProvider, discover, isHttpUrl } from './auth/discovery.ts';
export { PLATFORM_ROLES } from './auth/principal.ts';
export { exampleOf } from './openapi/example-of.ts';
export { beginEventStream, wasEventStream } from './overload/begin-event-stream.ts';
export { admitStream } from './overload/bound-requests.ts';
export { collectNow } from './overload/collect-garbage.ts';
export { endEventStreamsOf } from './overload/end-event-streams.ts';
export { streamPieces } from './overload/stream-pieces.ts';
export { mediaTypeUnsupported } from './problems/classify-error.ts';
export { httpError, ROW_ERRORS } from './errors.ts';
export { isRowRefusal, isUnreadValue, refusalCodeOf, sqlStateOf } from './problems/database-refusal.ts';
export { asSent } from './validation/lower-case-ids.ts';
export { createMemoryStore } from './flow/bucket-store.ts';
export { compileCallerLists } from './flow/caller-lists.ts';
export { isRequestId } from './filters/request-id.ts';
export { circuitOpen, Circuits, circuitSettings } from './flow/circuits.ts';
export type { Outcome } from './flow/circuit.ts';
export { DEADLINE_HEADER, deadlinePassed, timeLeft } from './overload/deadline.ts';
