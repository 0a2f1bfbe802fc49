import { defineErrors } from 'leasehold/core';
import { ROW_ERRORS } from '#http-internal';

export const crudError = defineErrors({
  ...ROW_ERRORS,
  'model-invalid': { meaning: 'A model, an exposure or a group is declared wrongly.' },
  'model-not-found': { status: 404, meaning: 'No model or named query has this name.' },
  'filter-empty': { status: 400, meaning: 'An update or delete by filter has a filter that matches every row.' },
  'verb-refused': { status: 403, meaning: "A repository was asked for what its exposure's verbs do not allow." },
  'row-scope-refused': { status: 403, meaning: "A group's row scope cannot be worked out for this caller." },
  'write-skipped': { status: 409, meaning: 'A trigger or a rule of the table kept a write from taking effect.' },
  'etag-stale': { status: 412, meaning: "`If-Match` does not hold the row's present ETag." },
  'too-many-rows': { status: 413, meaning: 'A batch, list, include, aggregate or write by filter is past its cap.' },
  'csv-invalid': { status: 400, meaning: 'A CSV file does not fit its charset, or has a broken header or line.' },
  'streams-limited': { status: 429, transient: true, meaning: 'The tenant has too many streams of changes open.' },
  'streams-full': { status: 503, transient: true, meaning: 'The instance has too many streams of changes open.' },
  'idempotency-key-invalid': { status: 400, meaning: '`Idempotency-Key` is empty or longer than 255 characters.' },
  'idempotency-key-reused': { status: 422, meaning: 'An `Idempotency-Key` was first used for a different request.' },
  'idempotency-caller-changed': {
    status: 409,
    meaning: 'The request was carried out for a caller with other roles or attributes, whose answer is not shown.',
  },
  'idempotency-storage-missing': { meaning: 'The table of idempotency keys has not been migrated.' },
});
