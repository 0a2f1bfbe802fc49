import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateKey } from 'leasehold/core';
import { createTokenSigner, generateSigningKey } from 'leasehold/http';
import { writePrivate } from './write-private.ts';

export interface Keys {
  /** Tells this stack's databases and topics from others' on a shared server. */
  readonly stackId: string;
  readonly secretKeys: string;
  readonly signingKeyFile: string;
  readonly jwksFile: string;
  passwordOf(role: string): string;
  serviceToken(service: string): Promise<string>;
  operatorToken(): Promise<string>;
}

function readOrCreate<Content>(file: string, create: () => Content): Content {
  if (!existsSync(file)) writePrivate(file, create(), { durable: true });
  return JSON.parse(readFileSync(file, 'utf8')) as Content;
}

/** The stack's keys and passwords. The first start generates them. */
export function loadKeys(dataDir: string, env: NodeJS.ProcessEnv): Keys {
  const folder = join(dataDir, 'keys');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const signingKeyFile = join(folder, 'signing-key.json');
  const jwksFile = join(folder, 'jwks.json');
  const signer = createTokenSigner({
    privateJwk: readOrCreate(signingKeyFile, () => generateSigningKey().privateJwk),
    issuer: env.LEASEHOLD_TOKEN_ISSUER || 'leasehold',
    audience: env.LEASEHOLD_TOKEN_AUDIENCE || 'leasehold',
  });
  writePrivate(jwksFile, signer.jwks);
  const { stackId, secretKeys, passwordSeed } = readOrCreate(join(folder, 'secrets.json'), () => ({
    stackId: `lh${randomBytes(4).toString('hex')}`,
    secretKeys: generateKey(),
    passwordSeed: generateKey(),
  }));
  // Nothing renews these tokens, so they must outlast any run.
  const sign = (subject: string, role: string) =>
    signer.sign({ subject, roles: [role], operator: true, expiresIn: '366d' });

  return {
    stackId,
    secretKeys,
    signingKeyFile,
    jwksFile,
    passwordOf: (role) => createHmac('sha256', passwordSeed).update(role).digest('hex').slice(0, 36),
    serviceToken: (service) => sign(service, 'service'),
    operatorToken: () => sign('operator', 'operator'),
  };
}
