/** A failure whose message tells the user all that there is to know. */
export class SetupError extends Error {}

/** On stderr, so that a command's own output can be piped. */
export function say(text) {
  process.stderr.write(`${text}\n`);
}

/** Announces a slow step, and shows that it is alive. */
export async function step(title, work) {
  const began = Date.now();
  const seconds = () => Math.round((Date.now() - began) / 1000);
  say(`${title} ...`);
  const heartbeat = setInterval(() => say(`  still at it (${seconds()} s)`), 15_000);
  try {
    await work();
    say(`  done in ${seconds()} s`);
  } finally {
    clearInterval(heartbeat);
  }
}
