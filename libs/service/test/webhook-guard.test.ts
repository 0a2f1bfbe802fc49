import { createSocket } from 'node:dgram';
import { Resolver } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { getCACertificates, setDefaultCACertificates } from 'node:tls';
import * as fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createAuthority } from '../../messaging/test/support/certificates.ts';
import { Environment } from '../src/config/environment.ts';
import { readAddressGuard } from '../src/webhooks/guard/address-guard.ts';
import { checkUrl } from '../src/webhooks/guard/check-url.ts';
import { createGuardedClient } from '../src/webhooks/guard/guarded-client.ts';
import { hang, startReceiver } from './support/receiver.ts';

const guard = (allow?: string) => readAddressGuard(new Environment({ LEASEHOLD_WEBHOOK_ALLOW: allow }));
const words = (text: string) => text.trim().split(/\s+/);

describe('judged as text, with no connection', () => {
  const special = words(`
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 127.0.0.1 127.255.255.254 168.63.129.16 169.254.169.254 172.16.0.1
    172.31.255.255 192.0.0.8 192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255
    :: ::1 fe80::1 fe80::1%eth0 fc00::1 fd00:ec2::254 fec0::1 ff02::1 2001:db8::1 2001::1 2002:a00:1:: 100::1 4000::1
    ::ffff:127.0.0.1 ::ffff:a00:1 ::FFFF:169.254.169.254 ::ffff:0:a00:1 ::10.0.0.1 ::8.8.8.8 64:ff9b::a00:1 64:ff9b:1::1
    example.com 8.8.8 010.8.8.8`);
  const open = words('8.8.8.8 172.15.255.255 172.32.0.1 100.128.0.1 2606:4700::1111 ::ffff:8.8.8.8 64:ff9b::808:808');

  it('only public addresses are allowed by default', () => {
    expect(special.filter(guard())).toEqual([]);
    expect(open.filter(guard())).toEqual(open);
  });

  it('an IPv4 address is judged alike in every form that carries it', () => {
    const allows = guard('10.0.0.0/9');
    const alike = (address: string) =>
      [`::ffff:${address}`, `64:ff9b::${address}`].every((form) => allows(form) === allows(address));
    fc.assert(fc.property(fc.ipV4(), alike), { seed: 1, numRuns: 2000 });
  });

  it.each([
    ['none', ''],
    [' Loopback ', '127.0.0.1 127.255.255.254 ::1 ::ffff:127.0.0.1'],
    ['192.168.0.0/16, fd00:ec2::254', '192.168.1.1 fd00:ec2::254'],
    ['private', '10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 fc00::1 fd00:ec2::254 ::ffff:a00:1 64:ff9b::a00:1'],
  ])('"%s" allows what it names, and nothing more', (allow, expected) => {
    expect(special.filter(guard(allow)).join(' ')).toBe(expected);
  });

  it.each(['true', '10.0.0.0/33', '10.0/8', 'example.com', '10.0.0.0/'])('the list "%s" stops the start', (allow) => {
    expect(() => guard(allow)).toThrow(/LEASEHOLD_WEBHOOK_ALLOW .* loopback, private/);
  });

  it.each(
    words(`127.1 2130706433 0x7f.0.0.1 0177.0.0.1 127.0.0.1. ①②⑦.0.0.1 %31%30.0.0.1 0 [::1] [::ffff:10.0.0.1]
      LOCALHOST localhost. app.localhost 169.254.169.254`),
  )('the host %s is refused', (host) => {
    expect(() => checkUrl(`http://${host}/x`, guard())).toThrow(
      expect.objectContaining({ code: 'webhook-url-refused' }),
    );
  });

  it.each([
    ...words('example.com/x ftp://example.com file:///x https:// https://ann:pw@example.com https://example.com:0'),
    `https://example.com/${'é'.repeat(400)}`,
  ])('bad URL number %# is invalid', (url) => {
    expect(() => checkUrl(url, guard())).toThrow(expect.objectContaining({ code: 'webhook-url-invalid' }));
  });

  it('a URL is taken as people write it', () => {
    expect(checkUrl('\uFEFF HTTPS://Example.COM:443/a b?k=V#top\n', guard())).toBe('https://example.com/a%20b?k=V');
  });
});

/** A name server on loopback. It gives every name the IPv4 addresses of the moment, and is silent for `dead.*`. */
async function startNameServer(addresses: string[]) {
  const socket = createSocket('udp4');
  const server = { addresses, asked: 0, resolver: new Resolver({ timeout: 30_000, tries: 1 }) };
  socket.on('message', (query, { port, address }) => {
    server.asked++;
    if (query.includes('\x04dead')) return;
    const end = query.indexOf(0, 12) + 5;
    const given = query.readUInt16BE(end - 4) === 1 ? server.addresses : [];
    const head = [query[0], query[1], 0x81, 0x80, 0, 1, 0, given.length, 0, 0, 0, 0];
    const records = given.flatMap((one) => [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4, ...one.split('.').map(Number)]);
    socket.send(Buffer.from([...head, ...query.subarray(12, end), ...records]), port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  server.resolver.setServers([`127.0.0.1:${socket.address().port}`]);
  return server;
}

describe('on listeners of our own', () => {
  async function clientFor(allow: string, { timeout = 4000, addresses = ['127.0.0.1'] } = {}) {
    const names = await startNameServer(addresses);
    const client = createGuardedClient(guard(allow), timeout, names.resolver);
    onTestFinished(() => client.close());
    return { names, post: (url: string) => client.post(url, {}, '{}') };
  }
  const refused = { status: null, error: expect.stringContaining('private, loopback or other special address') };

  it.each(['127.0.0.1', '[::ffff:127.0.0.1]', 'localhost', 'shop.test'])(
    '%s is reached only if allowed',
    async (host) => {
      const receiver = await startReceiver();
      const strict = await clientFor('');
      expect(await strict.post(`http://${host}:${receiver.port}`)).toEqual(refused);
      expect(await strict.post(`https://${host}:${receiver.port}`)).toEqual(refused);
      expect(receiver.connections).toBe(0);
      // A machine may have no IPv6.
      if (host.includes(':')) return;
      const lenient = await clientFor('127.0.0.1');
      expect(await lenient.post(`http://${host}:${receiver.port}`)).toMatchObject({ status: 200, error: null });
    },
  );

  it('a name is judged anew for each connection, and only its allowed addresses are used', async () => {
    const receiver = await startReceiver(({ response }) => response.writeHead(200, { connection: 'close' }).end());
    const { names, post } = await clientFor('127.0.0.1', { addresses: ['127.0.0.2', '127.0.0.1'] });
    const url = `http://shop.test:${receiver.port}`;
    expect(await post(url)).toMatchObject({ status: 200 });
    names.addresses = ['127.0.0.2'];
    expect(await post(url)).toEqual(refused);
    expect(receiver.connections).toBe(1);
  });

  it('dead name servers hold up no other name, and a name that does not exist is reported', async () => {
    const receiver = await startReceiver();
    const { names, post } = await clientFor('127.0.0.1', { timeout: 30_000 });
    expect((await post(`http://shop.invalid:${receiver.port}`)).error).toContain('did not resolve');
    expect(names.asked).toBe(0);
    let ended = 0;
    for (let n = 0; n < 20; n++) void post(`http://dead.${n}.test:${receiver.port}`).then(() => ended++);
    expect(await post(`http://shop.test:${receiver.port}`)).toMatchObject({ status: 200 });
    expect(ended).toBe(0);
    names.addresses = [];
    expect((await post(`http://other.test:${receiver.port}`)).error).toContain('did not resolve');
  });

  it.each([301, 302, 307, 308])('a %i is not followed', async (status) => {
    const target = await startReceiver();
    const receiver = await startReceiver(({ response }) => response.writeHead(status, { location: target.url }).end());
    const { post } = await clientFor('127.0.0.1');
    expect(await post(receiver.url)).toMatchObject({ status, error: expect.stringContaining('not followed') });
    expect(target.connections).toBe(0);
  });

  it('an endless answer is cut off, and so are huge headers', async () => {
    const { post } = await clientFor('127.0.0.1', { timeout: 60_000 });
    const endless = await startReceiver(({ response }) => {
      const write = () => response.write(Buffer.alloc(64 * 1024), (error) => error || setImmediate(write));
      write();
    });
    expect(await post(endless.url)).toMatchObject({ status: 200, error: null });
    await expect.poll(() => endless.got[0].response.destroyed).toBe(true);
    const huge = await startReceiver(({ response }) => response.writeHead(200, { big: 'x'.repeat(20_000) }).end());
    expect(await post(huge.url)).toEqual({ status: null, error: expect.stringContaining('over 16 KiB') });
  });

  it('the time limit covers the lookup, the headers and the body', async () => {
    const { post } = await clientFor('127.0.0.1', { timeout: 700 });
    const silent = await startReceiver(hang);
    const unfinished = await startReceiver(({ response }) => response.writeHead(500).write('.'));
    const late = { status: null, error: 'No answer came within 0.7 s.' };
    const answers = [`http://dead.test:${silent.port}`, silent.url, unfinished.url].map(post);
    expect(await Promise.all(answers)).toMatchObject([late, late, { status: 500 }]);
  });

  it('https needs a certificate that is trusted, and is for the name', { timeout: 30_000 }, async () => {
    const [authority, trusted] = [await createAuthority(), getCACertificates()];
    const server = createServer(await authority.issue('receiver'), (_request, response) => response.end());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(async () => {
      setDefaultCACertificates(trusted);
      server.close().closeAllConnections();
      await authority.remove();
    });
    const { post } = await clientFor('127.0.0.1');
    const { port } = server.address();
    expect((await post(`https://localhost:${port}`)).error).toContain('TLS failed');
    setDefaultCACertificates([authority.ca]);
    expect(await post(`https://localhost:${port}`)).toMatchObject({ status: 200 });
    expect((await post(`https://shop.test:${port}`)).error).toContain('ALTNAME');
  });

  it('a failure of TLS is named, and Retry-After is read', async () => {
    const { post } = await clientFor('127.0.0.1');
    const receiver = await startReceiver(({ response }) => response.writeHead(429, { 'retry-after': '90' }).end());
    expect(await post(receiver.url)).toMatchObject({ status: 429, retryAfterMs: 90_000 });
    expect((await post(receiver.url.replace('http', 'https'))).error).toContain('TLS failed');
  });
});
