import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type RequestListener, type RequestOptions } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { createTokenSigner, generateSigningKey } from 'leasehold/http';
import type { ControlState, Instance } from 'leasehold/service';
import { expect, onTestFinished } from 'vitest';
import { createGateway } from '../src/create-gateway.ts';

export const patiently = { timeout: 20_000 };
const signer = createTokenSigner({ ...generateSigningKey(), issuer: 'leasehold', audience: 'leasehold' });

export async function tokenOf(tenant: string | undefined, roles: string[] = []) {
  const token = await signer.sign({ subject: 'ann', roles, tenant, operator: tenant === undefined });
  return { authorization: `Bearer ${token}` };
}

/** A plain server on a free port, closed when the test ends. It answers health probes itself. */
export async function serve(listener: RequestListener) {
  const state = { ready: true };
  const server = createServer((incoming, response) => {
    if (incoming.url !== '/health/ready') return listener(incoming, response);
    response.writeHead(state.ready ? 200 : 503).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  const { port } = server.address() as AddressInfo;
  return Object.assign(state, { url: `http://127.0.0.1:${port}`, port, close });
}

export interface Echo {
  name: string;
  url: string;
  headers: Record<string, string>;
  body: string;
}

export function echo(name: string): RequestListener {
  return async (incoming, response) => {
    const { url, headers } = incoming;
    const body = await text(incoming).catch(() => undefined);
    response.end(JSON.stringify({ name, url, headers, body }));
  };
}

/** The environment of a process that verifies this file's tokens. */
export async function hostEnvironment() {
  const keys = await serve((_incoming, response) => response.end(JSON.stringify(signer.jwks)));
  return { LEASEHOLD_JWKS: keys.url, LEASEHOLD_LOG_LEVEL: 'error', LEASEHOLD_DRAIN_DELAY: '0ms' };
}

/** Speaks control's side of the protocol, holding each call for state until there is a change. */
async function serveControlState() {
  let state: ControlState = { revision: 0, settings: [], datasources: [], instances: [] };
  const held: (() => void)[] = [];
  const server = await serve(({ url = '' }, response) => {
    const answer = () => void response.end(JSON.stringify(state));
    if (url.endsWith(`after=${state.revision}`)) held.push(answer);
    else answer();
  });
  function change(changes: Partial<ControlState>): number {
    state = { ...state, ...changes, revision: state.revision + 1 };
    held.splice(0).forEach((answer) => answer());
    return state.revision;
  }
  return { ...server, change };
}

/** A whole gateway in front of the given `LEASEHOLD_SERVICES`, stopped when the test ends. */
export async function startGateway(services: string, env: Record<string, string> = {}) {
  const control = await serveControlState();
  const host = await createGateway({
    ...(await hostEnvironment()),
    LEASEHOLD_SERVICES: services,
    LEASEHOLD_CONTROL_URL: control.url,
    LEASEHOLD_SERVICE_TOKEN: 'unchecked',
    ...env,
  });
  onTestFinished(() => {
    host.app.server.closeAllConnections();
    return host.stop();
  });
  const url = await host.listen();
  const change = async (changes: Partial<ControlState>) => {
    const revision = control.change(changes);
    await expect.poll(() => host.control.state.revision, { ...patiently, interval: 5 }).toBe(revision);
  };

  /** Unlike fetch, this sends the path and the headers exactly as given. */
  const open = (path: string, options: RequestOptions = {}) => request(url, { path, agent: false, ...options });

  async function send(path: string, { body, ...options }: RequestOptions & { body?: string } = {}) {
    const [response] = (await once(open(path, options).end(body), 'response')) as [IncomingMessage];
    const answer = await text(response);
    const json = (answer.startsWith('{') ? JSON.parse(answer) : {}) as Echo & { code?: string };
    return { status: response.statusCode, headers: response.headers, text: answer, json };
  }

  return {
    url,
    open,
    send,
    stop: () => host.stop(),
    stopControl: control.close,
    set: (values: Record<string, unknown>) =>
      change({ settings: Object.entries(values).map(([name, value]) => ({ name, value })) }),
    discover: (instances: Omit<Instance, 'id'>[]) =>
      change({ instances: instances.map((instance, index) => ({ id: `${index}`, ...instance })) }),
    async untilReady(count: number) {
      const ready = async () => {
        const { text: metrics } = await send('/metrics', { headers: await tokenOf(undefined) });
        return [...metrics.matchAll(/health="ready"} (\d+)/g)].reduce((sum, [, n]) => sum + Number(n), 0);
      };
      await expect.poll(ready, patiently).toBe(count);
    },
  };
}

export type Gateway = Awaited<ReturnType<typeof startGateway>>;
