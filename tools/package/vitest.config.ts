import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because these tests build the package and install it from the registry.
export default defineConfig({
  test: { include: ['tools/package/check/*.test.ts'], testTimeout: 300_000, hookTimeout: 600_000, maxWorkers: 1 },
});
