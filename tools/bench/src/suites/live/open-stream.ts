import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';

/** Opens a stream, and tells of the `sku` in each of its events. It gives what closes the stream. */
export async function openStream(url: string, token: string, onEvent: (sku: string) => void): Promise<() => void> {
  const request = get(url, {
    headers: { authorization: `Bearer ${token}`, accept: 'text/event-stream' },
    agent: false,
  });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  if (response.statusCode !== 200) throw new Error(`A stream was refused with ${response.statusCode}.`);
  let rest = '';
  // A stream that breaks shows in the count of events.
  for (const end of [request, response]) end.on('error', () => {});
  response.setEncoding('utf8').on('data', (chunk: string) => {
    const events = (rest + chunk).split('\n\n');
    rest = events.pop()!;
    for (const event of events) {
      const sku = /"sku":"([^"]*)"/.exec(event)?.[1];
      if (sku !== undefined) onEvent(sku);
    }
  });
  return () => void request.destroy();
}
