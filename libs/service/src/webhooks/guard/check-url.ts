import { isIP } from 'node:net';
import { serviceError } from '../../errors.ts';
import type { AddressGuard } from './address-guard.ts';

/** In characters, both as it is given and as it is stored. */
export const MAX_URL_LENGTH = 2000;

/** The addresses of a host that needs no name server: an address itself, or `localhost` (RFC 6761). */
export function fixedAddressesOf(hostname: string): string[] | undefined {
  const host = hostname.replace(/^\[(.*)\]$/, '$1');
  if (isIP(host)) return [host];
  return /(^|\.)localhost\.?$/i.test(host) ? ['127.0.0.1', '::1'] : undefined;
}

/** The error for a host that has no address which may be connected to. It does not say what a name resolved to. */
export function addressRefused(): Error {
  return serviceError(
    'webhook-url-refused',
    "The URL leads to a private, loopback or other special address. Use a public one, or ask the platform's operator to allow it.",
  );
}

/**
 * Gives the URL in its standard form, where an address has one spelling, or throws. A name is not resolved here, since
 * it may lead elsewhere later: its addresses are judged for each connection.
 */
export function checkUrl(text: string, allows: AddressGuard): string {
  const invalid = (message: string) => serviceError('webhook-url-invalid', message);
  const url = URL.parse(text.trim());
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:')
    throw invalid('The URL must be a whole one that begins with https:// or http://.');
  if (url.username || url.password)
    throw invalid('The URL must not hold a user name or a password. Have the receiver verify the signature instead.');
  if (url.port === '0') throw invalid("The URL's port must be from 1 to 65535.");
  url.hash = '';
  if (url.href.length > MAX_URL_LENGTH) throw invalid(`The URL must have at most ${MAX_URL_LENGTH} characters.`);
  if (fixedAddressesOf(url.hostname)?.some(allows) === false) throw addressRefused();
  return url.href;
}
