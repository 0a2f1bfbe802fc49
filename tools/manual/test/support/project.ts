import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { Block } from '../../src/pages.ts';

type Variables = Record<string, string | undefined>;

// What npm, Nx and the test runner have set for this checkout must not reach another project.
const OURS = /^(npm_(package|lifecycle|config_local)|VITEST|NODE_ENV$|NX_WORKSPACE|FORCE_COLOR$)/;
const inherited = () => Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name)));

/** A folder in which a test does what a reader would do in a terminal. */
export function projectIn(folder: string, variables: Variables = {}) {
  function launch(script: string, more: Variables = {}) {
    const env = { ...inherited(), NO_COLOR: '1', ...variables, ...more };
    const child = spawn('bash', ['-eo', 'pipefail', '-c', script], {
      cwd: folder,
      env,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const state = { stdout: '', output: '', running: true };
    child.stdout.on('data', (text) => (state.stdout += text));
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (state.output += text));
    const closed = once(child, 'close').then(([code]) => ((state.running = false), code as number | null));
    /** To the whole group, as a terminal sends Ctrl-C. */
    async function interrupt() {
      if (state.running) process.kill(-child.pid!, 'SIGINT');
      await closed;
    }
    onTestFinished(interrupt, 60_000);
    return { state, closed, interrupt };
  }

  async function run(script: string): Promise<string> {
    const { state, closed } = launch(script);
    if ((await closed) !== 0) throw new Error(`This failed:\n${script}\n${state.output}`);
    return state.stdout;
  }

  function write(file: string, text: string): void {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }

  return {
    folder,
    run,
    write,
    /** Leaves a command running until the test ends, once its output matches `ready`. */
    async start(script: string, ready: RegExp, more?: Variables) {
      const { state, interrupt } = launch(script, more);
      await expect.poll(() => !state.running || ready.test(state.output), { timeout: 240_000 }).toBe(true);
      expect(state.output).toMatch(ready);
      return { output: () => state.output, interrupt };
    },
    /** Runs blocks of a page in one shell. A line that ends in `# has <text>` must print that text. */
    async follow(blocks: readonly Block[], edit = (script: string) => script): Promise<void> {
      const has = `has() { local got; got=$(cat); [[ $got == *"$1"* ]] || { echo "No $1 in: $got" >&2; return 1; }; }`;
      const script = blocks.map(({ code }) => code.replaceAll(/ +# has (.*)/g, " | has '$1'")).join('');
      await run(`${has}\n${edit(script)}`);
    },
  };
}
