import { text } from 'node:stream/consumers';

/** All of standard input. At a terminal it first says what it waits for. */
export function readInput(what: string): Promise<string> {
  if (process.stdin.isTTY) console.error(`Type ${what}, then Enter and Ctrl-D.`);
  return text(process.stdin);
}
