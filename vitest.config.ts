import { defineConfig } from 'vitest/config';

const resolve = { conditions: ['source', 'node'] };
const serverTests = { testTimeout: 60_000, hookTimeout: 120_000, globalSetup: 'libs/testing/test/global-setup.ts' };

export default defineConfig({
  ssr: { resolve },
  // The global set-up is loaded in an environment of its own.
  environments: { __vitest__: { resolve } },
  test: {
    // Loading MikroORM and Fastify again for every file would take longer than most files' tests.
    isolate: false,
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['{libs,apps,tools}/*/test/**/*.test.ts'], exclude: ['**/*.int.test.ts'] },
      },
      {
        extends: true,
        test: { name: 'integration', include: ['{libs,apps,tools}/*/test/**/*.int.test.ts'], ...serverTests },
      },
      { extends: true, test: { name: 'e2e', include: ['e2e/**/*.test.ts'], ...serverTests } },
    ],
  },
});
