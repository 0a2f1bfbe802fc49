import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { kafkaBroker, type KafkaOptions } from 'leasehold/messaging';
import { findProgram, freePort, startKafka, type KafkaCluster } from 'leasehold/testing';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { createWorld, range, silent, until, type World } from './support/world.ts';

const password = randomBytes(12).toString('hex');
let folder: string;
let cluster: KafkaCluster;
let world: World;
let secure: KafkaOptions;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'leasehold-tls-'));
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -keyout key.pem -out cert.pem';
  await promisify(execFile)(
    await findProgram('openssl'),
    [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'],
    { cwd: folder },
  );
  const [key, ca] = await Promise.all(['key.pem', 'cert.pem'].map((name) => readFile(join(folder, name), 'utf8')));
  await writeFile(join(folder, 'store.pem'), `${key}${ca}`);

  const [internal, controller, outside] = [await freePort(), await freePort(), await freePort()];
  const listeners = `PLAINTEXT://127.0.0.1:${internal},SASL_SSL://127.0.0.1:${outside}`;
  const settings = {
    listeners: `${listeners},CONTROLLER://127.0.0.1:${controller}`,
    'advertised.listeners': listeners,
    'controller.quorum.voters': `1@127.0.0.1:${controller}`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': join(folder, 'store.pem'),
    'sasl.enabled.mechanisms': 'PLAIN',
    'listener.name.sasl_ssl.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required user_app="${password}";`,
  };
  [cluster, world] = await Promise.all([startKafka({ settings }), createWorld({ brokers: [`127.0.0.1:${internal}`] })]);
  secure = {
    brokers: `127.0.0.1:${outside}`,
    ssl: { ca },
    sasl: { mechanism: 'plain', username: 'app', password },
    topics: { partitions: 1 },
  };
});
afterEach(() => world.stopInstances());
afterAll(async () => {
  await world.close();
  await cluster.stop();
  await rm(folder, { recursive: true });
});

test('a wrong password or an unknown certificate is refused, and no password is repeated', async () => {
  const send = (options: Partial<KafkaOptions>) =>
    kafkaBroker({ ...secure, ...options })
      .client('test', silent)
      .send('some.events', [{ key: 'a', headers: {}, value: '1' }]);
  await expect(send({ sasl: { mechanism: 'plain', username: 'app', password: 'guessed' } })).rejects.toMatchObject({
    code: 'broker-unavailable',
    message: expect.stringMatching(/^(?!.*guessed).*Authentication failed/),
  });
  await expect(send({ ssl: true })).rejects.toThrow(/self.signed/);
});

test('over TLS and SASL, versions written while Kafka is down arrive in order when it is back', async () => {
  const { instance, Changed, record, effects, publish } = world.scene();
  const broker = kafkaBroker(secure);
  const messaging = instance({ broker });
  messaging.subscribe(Changed, record);
  await messaging.start();
  await publish(messaging, 'acme', 'before', 1);
  await until(async () => expect(await effects()).toEqual({ before: [1] }));

  await cluster.kill();
  for (const version of range(4)) await publish(messaging, 'acme', 'a', version);
  const late = instance({ broker });
  await late.start();
  await publish(late, 'acme', 'a', 5);
  await until(() => expect(messaging.ready()).toBe(false));
  const { outbox } = await messaging.stats();
  expect(outbox.size).toBeGreaterThanOrEqual(5);
  expect(outbox.oldestAgeSeconds).toBeGreaterThan(0);

  await cluster.start();
  await until(async () => expect(await effects()).toEqual({ before: [1], a: range(5) }));
  await until(async () => expect((await messaging.stats()).outbox).toEqual({ size: 0, oldestAgeSeconds: 0 }));
}, 120_000);
