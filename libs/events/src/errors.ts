import { defineErrors } from 'leasehold/core';

export const eventsError = defineErrors({
  'events-definition-invalid': { meaning: 'A stream, decider or projection is declared wrongly.' },
  'events-option-missing': { meaning: 'A feature needs `messaging` or `keyring`, and the event store has none.' },
  'events-argument-invalid': {
    status: 400,
    meaning: 'An id, version, limit or cursor is not one that the store takes.',
  },
  'events-in-transaction': { meaning: 'A rebuild, a wait or an erasure cannot run in the transaction in scope.' },
  'event-invalid': { meaning: 'An event is of an unknown type or does not fit its schema.' },
  'event-too-large': { status: 413, meaning: 'An event, or the number of events in one append, is over the limit.' },
  'event-unreadable': { meaning: 'A stored event has a type or version that this code does not know.' },
  'stream-version-stale': { status: 409, meaning: 'A stream is not at the version that the writer expected.' },
  'projection-not-found': { status: 404, meaning: 'No projection of this name is registered.' },
  'projection-behind': { status: 503, transient: true, meaning: 'A projection did not reach a write in time.' },
  'rebuild-superseded': { status: 409, meaning: 'Another version of the projection has taken over the rebuild.' },
  'person-forgotten': { status: 409, meaning: 'Personal data cannot be stored for a person who was forgotten.' },
  'sealed-value-invalid': { status: 400, meaning: 'A string that should be a sealed personal value is not one.' },
});
