#!/usr/bin/env node
import { CommanderError } from 'commander';
import { LeaseholdError } from 'leasehold/core';
import { createProgram } from './create-program.ts';

const FAILED = 1;
const WRONG_USAGE = 2;

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else if (error instanceof LeaseholdError) {
    const { code, message } = error;
    console.error(process.argv.includes('--json') ? JSON.stringify({ code, message }) : `${code}: ${message}`);
    process.exitCode = code === 'cli-usage' ? WRONG_USAGE : FAILED;
  } else {
    console.error(error);
    process.exitCode = FAILED;
  }
}
