import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because these tests install packages, and run `npm test` in the projects that they make.
export default defineConfig({
  ssr: { resolve: { conditions: ['source', 'node'] } },
  // One file at a time, since packing rebuilds `dist`.
  test: { include: ['tools/package/check/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000, maxWorkers: 1 },
});
