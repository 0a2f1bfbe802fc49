import Type from 'typebox';
import { eventsError } from '../errors.ts';
import type { PersonKey, PersonKeys } from './person-keys.ts';

const FORM = /^sealed:([0-9a-f-]{36}):(ENC\([0-9a-f]{8}:[\w-]+\))$/;

/** For a field of a contract or a saga's input that carries personal data. It refuses text that was not sealed. */
export const Sealed = Type.String({ pattern: FORM.source, description: 'A personal value, encrypted.' });

export function sealWith({ id, keyring }: PersonKey, value: string): string {
  return `sealed:${id}:${keyring.encrypt(value)}`;
}

/** Null if the key is gone. */
export function openWith(keys: PersonKeys, sealed: string): string | null {
  const [keyId, ciphertext] = parse(sealed);
  return keys.get(keyId)?.keyring.decrypt(ciphertext) ?? null;
}

export function keyIdOf(sealed: string): string {
  return parse(sealed)[0];
}

function parse(sealed: string): [keyId: string, ciphertext: string] {
  const match = FORM.exec(sealed);
  if (match) return [match[1]!, match[2]!];
  throw eventsError('sealed-value-invalid', 'This is not a sealed value. Pass what `seal` returned, unchanged.');
}
