import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { createServer } from 'leasehold/http';
import { expect, it } from 'vitest';

it('finishes a request under way, and then does not wait for its client to hang up', { timeout: 20_000 }, async () => {
  const answer = Promise.withResolvers<string>();
  const app = createServer().get('/', () => answer.promise);
  await app.listen({ host: '127.0.0.1', port: 0 });
  const socket = connect(app.addresses()[0]!.port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: test\r\n\r\n');
  await once(app.server, 'request');

  const closed = app.close();
  await expect.poll(() => app.server.listening, { timeout: 10_000 }).toBe(false);
  answer.resolve('done');
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200.*done$/s);
  await closed;
});
