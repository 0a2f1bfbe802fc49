import { defineErrors } from './define-errors.ts';

export const coreError = defineErrors({
  'duration-invalid': { status: 400, meaning: 'A duration is neither milliseconds nor a number with a unit.' },
  'config-invalid': { meaning: 'Configuration is missing, misspelt or of the wrong type.' },
});
