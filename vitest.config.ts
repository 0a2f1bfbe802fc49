import { defineConfig } from 'vitest/config';
import { closingLine } from './tools/workspace/src/tasks/test-reporter.mjs';

// Brokers that live for minutes never earn back what Java's optimising compiler costs.
process.env.JAVA_TOOL_OPTIONS ??= '-XX:TieredStopAtLevel=1';

const resolve = { conditions: ['source', 'node'] };
const LONG = '**/*.long.test.ts';
const serverTests = { hookTimeout: 120_000, globalSetup: 'libs/testing/test/global-setup.ts' };

export default defineConfig({
  ssr: { resolve },
  // The global set-up is loaded in an environment of its own.
  environments: { __vitest__: { resolve } },
  test: {
    // Loading MikroORM and Fastify again for every file would take longer than most files' tests.
    isolate: false,
    maxWorkers: 2,
    // It only ends a test that hangs. Unit tests open sockets too, and a busy machine can hold those up for seconds.
    testTimeout: 60_000,
    reporters: ['default', closingLine],
    // They run in the order of their names, so the slowest files start first and the quick ones fill the end.
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['{libs,apps,tools}/*/test/**/*.test.ts'], exclude: ['**/*.int.test.ts', LONG] },
      },
      {
        extends: true,
        test: { name: 'integration', include: ['{libs,apps,tools}/*/test/**/*.int.test.ts'], ...serverTests },
      },
      { extends: true, test: { name: 'e2e', include: ['e2e/**/*.test.ts'], exclude: [LONG], ...serverTests } },
      { extends: true, test: { name: 'long', include: [`{libs,apps,tools,e2e}/${LONG}`], ...serverTests } },
    ],
  },
});
