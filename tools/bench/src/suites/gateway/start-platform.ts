import { join } from 'node:path';
import { createServer, createTokenSigner, generateSigningKey } from 'leasehold/http';
import { freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';

const GATEWAY = join(import.meta.dirname, '../../../../../apps/gateway/src/main.ts');

/** A service and the real gateway, each in a process. The tenant `unlimited` aside, each may send `rate` a second. */
export async function startPlatform(bench: Bench, rate: number) {
  const signer = createTokenSigner({ ...generateSigningKey(), issuer: 'leasehold', audience: 'leasehold' });
  const settings = [
    { name: 'flow', value: { rateLimits: { default: { rate } } } },
    { name: 'flow', tenant: 'unlimited', value: { rateLimits: { default: { rate: 1e9 } } } },
  ];
  const control = createServer({ forceCloseConnections: true });
  control.get('/jwks', async () => signer.jwks);
  // The gateway's later calls wait for a change, and there is none.
  control.get('/state', (request, reply) =>
    request.url.includes('after=') ? reply.hijack() : { revision: 1, settings, datasources: [], instances: [] },
  );
  const controlUrl = await control.listen({ host: '127.0.0.1', port: 0 });
  bench.onEnd(() => control.close());

  async function start(args: string[], port: number, env: NodeJS.ProcessEnv = {}): Promise<void> {
    const options = { command: process.execPath, args: ['--conditions=source', ...args], env, ready: port };
    const program = await startProgram(options);
    bench.onEnd(() => program.stop());
  }

  const [bare, guarded, gateway] = [await freePort(), await freePort(), await freePort()];
  await start([join(import.meta.dirname, 'servers.ts'), `${bare}`, `${guarded}`, `${controlUrl}/jwks`], guarded);
  await start([GATEWAY], gateway, {
    LEASEHOLD_SERVICE_PORT: `${gateway}`,
    LEASEHOLD_SERVICES: `shop=http://127.0.0.1:${guarded}`,
    LEASEHOLD_JWKS: `${controlUrl}/jwks`,
    LEASEHOLD_CONTROL_URL: controlUrl,
    LEASEHOLD_SERVICE_TOKEN: 'unchecked',
  });
  return { signer, ports: { bare, guarded, gateway } };
}
