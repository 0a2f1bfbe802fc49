import { execFile } from 'node:child_process';
import { expect, it } from 'vitest';

/** Lints `code` as if it were the content of `file`. */
function lint(file: string, code: string): Promise<string> {
  return new Promise((resolve) => {
    const args = ['node_modules/eslint/bin/eslint.js', '--stdin', '--stdin-filename', file];
    execFile(process.execPath, args, (_error, stdout, stderr) => resolve(stdout + stderr)).stdin!.end(code);
  });
}

// The rule passes everything when it finds no project graph, so a lint without findings proves nothing by itself.
it('fails the lint of a lib that imports from its own row', async () => {
  const findings = await lint('libs/http/src/index.ts', `import 'leasehold/datasource';\n`);
  expect(findings).toMatch(
    /error +A project tagged with "layer:1" can only depend on .*@nx\/enforce-module-boundaries/,
  );
});
