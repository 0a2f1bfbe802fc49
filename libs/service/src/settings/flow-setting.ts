import { FlowRules } from 'leasehold/http';
import { defineSetting } from './define-setting.ts';

export const flowSetting = defineSetting({
  name: 'flow',
  description: 'Rate limits, concurrency limits, circuit breakers, load shedding, and allow and deny lists.',
  schema: FlowRules,
  default: {},
});
