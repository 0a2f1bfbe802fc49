#!/usr/bin/env node
// The `leasehold` command. It starts on Node.js 20 with no packages installed, and hands over to the real one.
import { join } from 'node:path';
import { bootstrap, NEEDS } from './bootstrap.mjs';
import { handOver } from './children.mjs';
import { isCheckout, packageRoot } from './places.mjs';

const args = process.argv.slice(2);
const command = args.some((word) => word === '--help' || word === '-h') ? 'help' : args[0];
const need = new Map([
  ['up', NEEDS.stack],
  ['setup', NEEDS.servers],
]).get(command);
const program = isCheckout
  ? ['--conditions=source', join(packageRoot, 'tools/cli/src/main.ts')]
  : [join(packageRoot, 'dist/tools/cli/src/main.js')];

await bootstrap(need, () => handOver('node', [...program, ...args], { tether: command === 'up' }));
