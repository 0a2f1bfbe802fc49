import { execFile, type ExecFileOptions } from 'node:child_process';
import { basename } from 'node:path';
import { testingError } from '../../errors.ts';
import type { Launch } from './without-root.ts';

/** Runs a step that prepares a server. A failure carries what the program printed. */
export function runToEnd({ command, args, ...user }: Launch, options: ExecFileOptions): Promise<void> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { ...options, ...user, encoding: 'utf8' }, (error, stdout, stderr) => {
      if (!error) return resolve();
      const output = `${stdout}${stderr}`.trim().slice(-2000) || error.message;
      reject(testingError('server-start-failed', `${basename(command)} failed in ${String(options.cwd)}:\n${output}`));
    });
  });
}
