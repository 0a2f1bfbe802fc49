import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, startProgram, type Runnable, type TestPlatform } from 'leasehold/testing';

const COMMIT = '59413a1';
const root = join(import.meta.dirname, '../..');

/** The first release's source, from git's history, with today's packages. It runs the market's services as processes. */
export function unpackFirstRelease(platform: TestPlatform) {
  const folder = mkdtempSync(join(tmpdir(), 'first-release-'));
  const archive = join(folder, 'source.tar');
  execFileSync('git', ['archive', '--output', archive, COMMIT, 'package.json', 'libs'], { cwd: root });
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  for (const file of ['main.ts', 'market.ts']) cpSync(join(import.meta.dirname, file), join(folder, file));
  const started: Runnable[] = [];

  return {
    async start(service: 'shop' | 'bank') {
      const port = await freePort();
      const env = { ...(await platform.environment(service)), LEASEHOLD_SERVICE_PORT: String(port) };
      const args = ['--conditions=source', 'main.ts', service];
      const program = await startProgram({ command: process.execPath, args, cwd: folder, env, ready: port });
      started.push(program);
      return { url: `http://127.0.0.1:${port}`, stop: () => program.stop() };
    },
    async remove() {
      await Promise.all(started.map((program) => program.stop()));
      rmSync(folder, { recursive: true });
    },
  };
}
