import { defineErrors } from 'leasehold/core';

export const datasourceError = defineErrors({
  'sql-text-invalid': { status: 400, meaning: 'A name or a text cannot be written in SQL.' },
});
