import { afterAll, beforeAll, expect, test } from 'vitest';
import { createWorld, range, until, type World } from './support/world.ts';

let world: World;
beforeAll(async () => {
  world = await createWorld({ tenants: { acme: 'column', bolt: 'database' } });
});
afterAll(() => world.close());

test.each([
  ['acme', 'database'],
  ['bolt', 'schema'],
] as const)('messages that wait while %s moves to a %s arrive once, ahead of later ones', async (tenant, isolation) => {
  const { instance, Changed, record, effects, publish } = world.scene();
  const messaging = instance();
  messaging.subscribe(Changed, record);
  for (const version of range(20)) await publish(messaging, tenant, 'a', version);
  await publish(messaging, tenant, 'delayed', 1, { delay: 100 });

  await world.tenancy.moves.start(tenant, { isolation });
  await world.tenancy.moves.wait(tenant);
  for (const version of range(20)) await publish(messaging, tenant, 'a', 20 + version);
  await messaging.start();

  await until(async () => expect(await effects(tenant)).toEqual({ a: range(40), delayed: [1] }));
  await messaging.stop();
});
