export { prepareFromEnvironment } from './deployment/prepare-from-environment.ts';
export { writeSecrets } from './deployment/write-secrets.ts';
export { runInForeground } from './run-in-foreground.ts';
export type { ServiceInstance, Stack, StackInfo, StackOptions } from './stack.ts';
export { startStack } from './start-stack.ts';
