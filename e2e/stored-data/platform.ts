import { setTimeout as sleep } from 'node:timers/promises';
import { personForgotten } from 'leasehold/events';
import { defineEvent } from 'leasehold/messaging';
import { defineService } from 'leasehold/service';
import type { MigrationList } from 'leasehold/tenancy';
import { createTestPlatform, freePort } from 'leasehold/testing';
import Type from 'typebox';
import control from '../../apps/control/src/service.ts';
import { createGateway } from '../../apps/gateway/src/create-gateway.ts';
import { createProgram } from '../../tools/cli/src/create-program.ts';
import { SECRET_KEYS } from './data-set.ts';
import { depot } from './depot.ts';
import { DeskMigration } from './desk-migration.ts';
import { deskEntities, setUpDesk } from './desk.ts';
import { YardMigration } from './yard-migration.ts';
import { setUpYard, yardEntities, yardWebhooks } from './yard.ts';

/** Its names are sealed, so opening them shows who is forgotten. */
export const Signed = defineEvent({
  context: 'depot',
  name: 'signed',
  version: 1,
  schema: Type.Object({ names: Type.Array(Type.String()) }),
  key: () => 'register',
});

/** The depot of the data sets from 0002 on. It parks the messages `Signed`, unless it is given `onSigned`. */
export function signingDepot(options: { canShip: boolean; onSigned?: (names: (string | null)[]) => void }) {
  const first = depot(options);
  return defineService({
    ...first,
    entities: [...first.entities!, ...deskEntities],
    migrations: [...(first.migrations as MigrationList), DeskMigration],
    async setup(context) {
      await first.setup(context);
      await setUpDesk(context);
      context.messaging.publishes(personForgotten('depot'));
      context.messaging.subscribe(
        Signed,
        async ({ names }) => {
          if (!options.onSigned) throw new Error('No pen.');
          options.onSigned(await Promise.all(names.map((name) => context.events.people.open(name))));
        },
        { retries: 0 },
      );
    },
  });
}

/** The depot of the data sets from 0003 on. */
export function yardDepot(options: Parameters<typeof signingDepot>[0]) {
  const second = signingDepot(options);
  return defineService({
    ...second,
    entities: [...second.entities!, ...yardEntities],
    migrations: [...(second.migrations as MigrationList), YardMigration],
    webhooks: yardWebhooks,
    async setup(context) {
      await second.setup(context);
      await setUpYard(context);
    },
  });
}

export const ACME_PROFILE = {
  name: 'Åcme & Søn',
  plan: 'small',
  externalId: 'org_acme',
  domains: ['rent.acme.example'],
  metadata: { colour: 'red' },
};

/** Waits for a minute at most. */
export async function until(check: () => Promise<boolean>): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!(await check())) {
    if (Date.now() > deadline) throw new Error(`This never held: ${String(check)}`);
    await sleep(50);
  }
}

/** A platform with control and the gateway, for the data sets from 0002 on. It points the CLI of this process at itself. */
export async function createStoredPlatform() {
  const port = String(await freePort());
  const controlUrl = `http://127.0.0.1:${port}`;
  const platform = await createTestPlatform({
    LEASEHOLD_SECRET_KEYS: SECRET_KEYS,
    LEASEHOLD_CONTROL_URL: controlUrl,
    LEASEHOLD_WEBHOOK_ALLOW: '127.0.0.1',
    LEASEHOLD_LOG_LEVEL: 'silent',
  });
  const token = await platform.token({ subject: 'olga', roles: ['operator'], operator: true });
  const env = { ...(await platform.environment('depot')), LEASEHOLD_SERVICES: `control=${controlUrl}` };
  let gateway: Awaited<ReturnType<typeof createGateway>> | undefined;
  let url: string;
  const get = (path: string) => fetch(url + path, { headers: { authorization: `Bearer ${token}` } });

  /** Gives the answer's body, and throws if the request is refused. It is an operator's unless `as` is given. */
  async function call<Body>(method: string, path: string, body?: object, as = token): Promise<Body> {
    const headers = { authorization: `Bearer ${as}`, ...(body && { 'content-type': 'application/json' }) };
    const answer = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
    const text = await answer.text();
    if (!answer.ok) throw new Error(`${method} ${path}: ${text}`);
    return (text ? JSON.parse(text) : undefined) as Body;
  }

  return {
    platform,
    call,
    startControl: () => platform.start(control, { LEASEHOLD_SERVICE_PORT: port }),
    /** Starts the gateway, or starts it anew, and waits until it reaches the depot. */
    async connect() {
      await gateway?.stop();
      gateway = await createGateway(env);
      url = await gateway.listen();
      process.env.LEASEHOLD_TOKEN = token;
      await until(async () => (await get('/depot/ops/topic-ends')).ok);
    },
    tenant: (...args: string[]) => createProgram().parseAsync(['tenant', ...args, '--url', url], { from: 'user' }),
    async close() {
      delete process.env.LEASEHOLD_TOKEN;
      await gateway?.stop();
      await platform.close();
    },
  };
}
