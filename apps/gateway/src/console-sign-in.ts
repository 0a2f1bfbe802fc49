import { compileSchema, messageOf } from 'leasehold/core';
import type { Server } from 'leasehold/http';
import type { Host } from 'leasehold/service';
import Type from 'typebox';
import { callProvider, discover } from '#http-internal';
import { gatewayError } from './errors.ts';

type Client = NonNullable<Host['consoleClient']>;

const ENDPOINTS_KEPT_MS = 5 * 60_000;
const Text = Type.String({ minLength: 1, maxLength: 16_384 });
const Grant = Type.Union([
  Type.Object({ code: Text, verifier: Text, redirectUri: Text }, { additionalProperties: false }),
  Type.Object({ refreshToken: Text }, { additionalProperties: false }),
]);
const tokensCheck = compileSchema(Type.Object({ access_token: Type.String() }));

/**
 * The gateway's share of signing in with an authorization code and PKCE. The browser keeps the verifier and the state.
 * It redeems its code through here, so that the console may still call no other origin, and no secret reaches it.
 */
export function consoleSignIn(app: Server, client: Client | undefined): void {
  // No flow rule may keep an operator from signing in to take it back.
  const config = { access: 'public', flow: false } as const;
  const endpoints = client && keepEndpoints(client);

  app.get('/console/oidc', { config, schema: { hide: true } }, async (_request, reply) => {
    reply.header('cache-control', 'no-store');
    if (!endpoints) return {};
    const url = new URL((await endpoints()).authorize);
    const parameters = { scope: 'openid', ...client.parameters, client_id: client.clientId, response_type: 'code' };
    for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
    return { issuer: client.issuer, authorizationUrl: url.href };
  });
  if (!endpoints) return;

  app.post('/console/oidc/token', { config, schema: { hide: true, body: Grant } }, async ({ body }, reply) => {
    const form = new URLSearchParams(
      'code' in body
        ? {
            grant_type: 'authorization_code',
            code: body.code,
            code_verifier: body.verifier,
            redirect_uri: body.redirectUri,
          }
        : { grant_type: 'refresh_token', refresh_token: body.refreshToken },
    );
    form.set('client_id', client.clientId);
    if (client.clientSecret) form.set('client_secret', client.clientSecret);
    const answer = await redeem((await endpoints()).token, form).catch(unavailable);
    if (!tokensCheck.accepts(answer)) {
      const reason = [answer.error, answer.error_description].filter((part) => typeof part === 'string').join(': ');
      throw gatewayError('sign-in-refused', `The identity provider gave no token (${reason.slice(0, 300)}).`);
    }
    const { access_token: token, refresh_token: refreshToken, expires_in: seconds } = answer as Record<string, unknown>;
    reply.header('cache-control', 'no-store');
    return { token, refreshToken, expiresInSeconds: Number(seconds) || undefined };
  });
}

async function redeem(url: string, form: URLSearchParams): Promise<Record<string, unknown>> {
  const { status, text } = await callProvider(url, form);
  if (status >= 500 || status === 429) throw new Error(`Its server answered ${status}.`);
  return { ...(JSON.parse(text) as object) };
}

/** Anyone can open the sign-in page, so callers share one question to the provider. A failure is not kept. */
function keepEndpoints({ issuer }: Client): () => Promise<{ authorize: string; token: string }> {
  let kept: ReturnType<typeof ask> | undefined;
  let until = 0;
  async function ask() {
    const { authorization_endpoint: authorize, token_endpoint: token } = await discover(issuer);
    if (!authorize || !token) throw new Error('It names no endpoints for signing in.');
    return { authorize, token };
  }
  return () => {
    if (kept && Date.now() < until) return kept;
    until = Date.now() + ENDPOINTS_KEPT_MS;
    return (kept = ask().catch((error: unknown) => {
      until = 0;
      return unavailable(error);
    }));
  };
}

function unavailable(error: unknown): never {
  // A parser's message would quote the answer, which may hold a token.
  const reason = error instanceof SyntaxError ? 'Its answer is not JSON.' : messageOf(error);
  throw gatewayError('sign-in-unavailable', `The identity provider cannot be used now. ${reason}`);
}
