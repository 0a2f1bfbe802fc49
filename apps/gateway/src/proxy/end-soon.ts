import type { ServerResponse } from 'node:http';

/** More save little, and leave the clients idle meanwhile. */
const MAX_HELD = 8;

let held: { response: ServerResponse; body: string }[] = [];

/**
 * Sends a whole answer, given as latin1, together with the others that have arrived in this turn of the event loop. A
 * write wakes its reader, who may take the core, so writes cost less in a row than spread among other work.
 */
export function endSoon(response: ServerResponse, body: string): void {
  const count = held.push({ response, body });
  if (count >= MAX_HELD) endHeld();
  else if (count === 1) setImmediate(endHeld);
}

function endHeld(): void {
  const answers = held;
  held = [];
  for (const { response, body } of answers) response.end(body, 'latin1');
}
