import { need, type Runtime } from '../runtime.ts';
import { appendEvents } from './append-events.ts';
import { internalsOf, type AnyStream } from './define-stream.ts';

/** Appends each message of an external stream in its inbox transaction: so once, and in the order of its key. */
export function recordMessages(runtime: Runtime, stream: AnyStream): void {
  const entries = Object.entries(internalsOf(stream).contracts ?? {});
  if (entries.length === 0) return;
  need(runtime, 'messaging', `The external stream "${stream.name}"`).subscribe(
    entries.map(([, contract]) => contract),
    async (data, message) => {
      const [type] = entries.find(([, { type, version }]) => type === message.type && version === message.version)!;
      await appendEvents(runtime, stream, message.key, [{ type, data }], { expectedVersion: 'any' });
    },
    { name: `stream.${stream.name}` },
  );
}
