import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import type { Json } from './serve.ts';

export const patiently = { timeout: 20_000, interval: 10 };

/** Reads a stream of events as a browser does. It is closed when the test ends. */
export async function follow(url: string, token: string, lastId?: string) {
  const headers = { authorization: `Bearer ${token}`, ...(lastId !== undefined && { 'last-event-id': lastId }) };
  const request = get(url, { headers, agent: false }).on('error', () => {});
  onTestFinished(() => void request.destroy());
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  const stream = {
    response,
    status: response.statusCode,
    problem: response.statusCode === 200 ? undefined : (JSON.parse(await text(response)) as Json),
    /** The data of each event. */
    events: [] as Json[],
    ids: [] as string[],
    lastId,
    heartbeats: 0,
    ended: false,
    close: () => void request.destroy(),
    /** The events that have not been taken yet, up to the first that fits. */
    async until(fits: (event: Json) => boolean): Promise<Json[]> {
      const find = () => stream.events.findIndex((event, at) => at >= taken && fits(event));
      await expect.poll(find, patiently).not.toBe(-1);
      const end = find() + 1;
      return stream.events.slice(taken, (taken = end));
    },
    next: async (): Promise<Json> => (await stream.until(() => true))[0],
    untilEnded: () => expect.poll(() => stream.ended, patiently).toBe(true),
  };
  let [taken, rest] = [0, ''];
  response.on('error', () => {}).on('close', () => (stream.ended = true));
  response.setEncoding('utf8').on('data', (chunk: string) => {
    const blocks = (rest + chunk).split('\n\n');
    rest = blocks.pop()!;
    for (const block of blocks) {
      const field = (name: string) =>
        block
          .split('\n')
          .find((line) => line.startsWith(`${name}: `))
          ?.slice(name.length + 2);
      stream.lastId = field('id') ?? stream.lastId;
      const data = field('data');
      if (data === undefined) stream.heartbeats++;
      else if (stream.ids.push(field('id')!)) stream.events.push(JSON.parse(data));
    }
  });
  if (stream.status === 200) await expect.poll(() => stream.heartbeats + stream.events.length, patiently).not.toBe(0);
  return stream;
}

/** Events in short, such as `create 7` or `reload view-changed`. */
export const told = (events: Json[]) => events.map(({ action, id, reason }) => `${action} ${id ?? reason}`);
