import { defineConfig } from 'vitest/config';
import type { Reporter } from 'vitest/node';

// Brokers that live for minutes never earn back what Java's optimising compiler costs.
process.env.JAVA_TOOL_OPTIONS ??= '-XX:TieredStopAtLevel=1';

const resolve = { conditions: ['source', 'node'] };
const LONG = '**/*.long.test.ts';
const serverTests = { testTimeout: 60_000, hookTimeout: 120_000, globalSetup: 'libs/testing/test/global-setup.ts' };

/** One plain closing line, for CI systems that read the log. */
const closingLine: Reporter = {
  onTestRunEnd(modules) {
    const count = (state: 'passed' | 'failed') =>
      modules.flatMap(({ children }) => [...children.allTests(state)]).length;
    console.log(`${count('passed')} passed, ${count('failed')} failed`);
  },
};

export default defineConfig({
  ssr: { resolve },
  // The global set-up is loaded in an environment of its own.
  environments: { __vitest__: { resolve } },
  test: {
    // Loading MikroORM and Fastify again for every file would take longer than most files' tests.
    isolate: false,
    maxWorkers: 2,
    reporters: ['default', closingLine],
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
      { extends: true, test: { name: 'long', include: [`{libs,e2e}/${LONG}`], ...serverTests } },
    ],
  },
});
