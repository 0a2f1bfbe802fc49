import { defineErrors } from 'leasehold/core';

export const stackError = defineErrors({
  'stack-option-invalid': { meaning: 'A setting of the local stack has a value that it cannot use.' },
  'stack-already-running': { meaning: 'Another local stack is using the data folder.' },
  'stack-port-taken': { meaning: "Something else listens on the gateway's port." },
  'stack-server-unusable': { meaning: 'The PostgreSQL or Kafka given to the local stack cannot be reached or used.' },
  'stack-samples-failed': { meaning: 'The platform refused or did not finish a request for the sample data.' },
});
