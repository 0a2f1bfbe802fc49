// Runs any command on the right Node.js: run.mjs [--with=servers|tests|long|bench|deployment] <command> [arguments]
import { bootstrap, NEEDS } from './bootstrap.mjs';
import { handOver } from './children.mjs';
import { say } from './report.mjs';

const words = process.argv.slice(2);
const need = words[0]?.startsWith('--with=') ? words.shift().slice('--with='.length) : undefined;
const [command, ...args] = words;

if (!command || (need !== undefined && !Object.hasOwn(NEEDS, need))) {
  say(`Usage: run.mjs [--with=${Object.keys(NEEDS).join('|')}] <command> [arguments]`);
  process.exit(2);
}
await bootstrap(NEEDS[need], () => handOver(command, args));
