import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createKeyring, generateKey } from 'leasehold/core';
import { findProgram, startPostgres } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabases, eventually, failure, openRouter, scalar, thrownBy } from './support/rig.ts';

const AWKWARD = 'p@ss:/?#%41 é)(';
const [oldKey, newKey] = [generateKey(), generateKey()];
const old = createKeyring(oldKey);
let server;
let rig;
let pem;

beforeAll(async () => {
  server = await startPostgres({ settings: { fsync: 'off', shared_buffers: '16MB' } });
  rig = await createDatabases(server.adminUrl, ['a']);
  await rig.admin.query(`alter role ${rig.role} password '${AWKWARD}'`);
  const request =
    'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout - -subj /CN=db.test -addext subjectAltName=DNS:db.test,IP:127.0.0.1';
  ({ stdout: pem } = await promisify(execFile)(await findProgram('openssl'), request.split(' ')));
  // The server writes the file itself, so that it owns it, wherever it runs.
  await rig.admin.query(`copy (select string_to_table('${pem}', E'\\n')) to program 'umask 077; cat > tls.pem'`);
  for (const setting of [`ssl_cert_file = 'tls.pem'`, `ssl_key_file = 'tls.pem'`, 'ssl = on']) {
    await rig.admin.query(`alter system set ${setting}`);
  }
  await rig.admin.query('select pg_reload_conf()');
});
afterAll(async () => {
  await rig?.admin.end();
  await server?.stop();
});

const urlWith = (password) => `postgres://${rig.role}:${password}@127.0.0.1:${server.port}/${rig.nameOf('a')}`;
const open = (datasource, keys = `${newKey},${oldKey}`) =>
  openRouter({ datasources: { a: datasource }, keyring: createKeyring(keys) });

test.each([
  ['the URL', () => ({ url: old.encrypt(urlWith(encodeURIComponent(AWKWARD))) })],
  ['a part of the URL', () => ({ url: urlWith(old.encrypt(AWKWARD)) })],
  ['the password', () => ({ url: urlWith('overruled'), password: old.encrypt(AWKWARD) })],
  [
    "a login's password",
    () => ({ url: urlWith('unused'), logins: { other: { user: rig.role, password: old.encrypt(AWKWARD) } } }),
    'other',
  ],
])('%s may be encrypted, with a key that is no longer the newest', async (_, datasource, login = undefined) => {
  expect(await scalar(open(datasource()).at({ datasource: 'a', login }).query('select current_user'))).toBe(rig.role);
});

test('a value that was altered, or whose key is gone, is refused with its place', () => {
  const sealed = old.encrypt(AWKWARD);
  for (let at = 'ENC(01234567:'.length; at < sealed.length - 2; at++) {
    const password = `${sealed.slice(0, at)}${sealed[at] === 'A' ? 'B' : 'A'}${sealed.slice(at + 1)}`;
    expect(thrownBy(() => open({ url: urlWith(''), password }))).toMatchObject(
      failure('datasource-invalid', /a\.password .*altered/),
    );
  }
  expect(thrownBy(() => open({ url: urlWith(sealed) }, newKey))).toMatchObject(
    failure('datasource-invalid', /a\.url .*needs the key/),
  );
});

test('TLS options pass through, and a certificate is checked by default', async () => {
  await eventually(() => scalar(rig.admin.query('show ssl'))).toBe('on');
  const encrypted = (tls, query = '') =>
    scalar(
      open({ url: urlWith('') + query, password: AWKWARD, tls }).db.query(
        'select ssl from pg_stat_ssl where pid = pg_backend_pid()',
      ),
    );
  expect(await encrypted(undefined)).toBe(false);
  expect(await encrypted({ ca: pem })).toBe(true);
  expect(await encrypted({ ca: old.encrypt(pem) })).toBe(true);
  expect(await encrypted({ ca: [Buffer.from(pem)] })).toBe(true);
  expect(await encrypted(undefined, '?sslmode=no-verify')).toBe(true);
  await expect(encrypted(true)).rejects.toMatchObject(failure('datasource-unreachable', 'self-signed'));
  await expect(encrypted(undefined, '?sslmode=verify-full')).rejects.toMatchObject(
    failure('datasource-unreachable', 'self-signed'),
  );
});

test('the key that is kept from a log-in serves no other password, and no other salt', async () => {
  const logIn = (password) => open({ url: urlWith(encodeURIComponent(password)) }).db.query('select');
  await logIn(AWKWARD);
  await expect(logIn('another')).rejects.toMatchObject({ cause: { code: '28P01' } });
  await rig.admin.query(`alter role ${rig.role} password '${AWKWARD}'`);
  expect(await logIn(AWKWARD)).toMatchObject({ rowCount: 1 });
});
