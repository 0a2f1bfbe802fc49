import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { createKeyring, generateKey } from 'leasehold/core';
import { expect, test } from 'vitest';

const MAIN = join(import.meta.dirname, '../src/main.ts');

function secret(command, keys = '', input = '') {
  const env = { ...process.env, LEASEHOLD_SECRET_KEYS: keys };
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      ['--conditions=source', MAIN, 'secret', command],
      { env },
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

test(
  'a key is made, a secret is encrypted with it, and a file is moved to a new key',
  { timeout: 60_000 },
  async () => {
    const [oldKey, newKey] = [(await secret('key')).stdout, generateKey()];
    const sealed = (await secret('encrypt', oldKey, '\uFEFF p@ss word \r\n')).stdout.trim();
    expect(createKeyring(oldKey).decrypt(sealed)).toBe(' p@ss word ');

    const file = `# orders\r\nurl: postgres://app:${sealed}@db/orders\r\n`;
    const [rotated, withoutOldKey] = await Promise.all([
      secret('rotate', `${newKey},${oldKey}`, file),
      secret('rotate', newKey, file),
    ]);
    const [resealed] = /ENC\(.*\)/.exec(rotated.stdout);
    expect(rotated.stdout).toBe(file.replace(sealed, resealed));
    expect(createKeyring(newKey).decrypt(resealed)).toBe(' p@ss word ');
    expect(withoutOldKey).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('needs the key') });
  },
);
