import { createHash } from 'node:crypto';
import { mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import type { Tenancy } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { inTenant, MODES, recordingLogger, rowsOf, runSql, sqlMigration } from './support/helpers.ts';
import { contentsOf, keepWriting, library, stock } from './support/library.ts';

const { logger } = recordingLogger();
let test: TestTenancy;
let tenancy: Tenancy;
let folder: string;
let file: string;
let exported;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'leasehold-archives-'));
  file = join(folder, 'acme tenant.gz');
  test = await createTestTenancy({ ...library, logger, tenants: { acme: 'column', other: 'column' } });
  ({ tenancy } = test);
  for (const id of ['acme', 'other']) await stock(tenancy, id);
  exported = await contentsOf(tenancy, 'acme');
  expect(await tenancy.archives.export('acme', file)).toMatchObject({ tenant: 'acme', rows: 316 });
});
afterAll(() => Promise.all([test.close(), rm(folder, { recursive: true })]));

async function elsewhere(options = {}) {
  const own = await createTestTenancy({ ...library, logger, ...options });
  onTestFinished(() => own.close());
  return own;
}

/** The archive with other lines, and a checksum that fits them. */
async function forge(change) {
  const whole = gunzipSync(await readFile(file)).toString();
  const text = change(whole.slice(0, whole.lastIndexOf('\n', whole.length - 2) + 1));
  const forged = join(folder, 'forged.gz');
  await writeFile(
    forged,
    gzipSync(`${text}${JSON.stringify({ sha256: createHash('sha256').update(text).digest('hex') })}\n`),
  );
  return forged;
}

it('writes one tenant alone, into a file that only its owner can read', async () => {
  expect(gunzipSync(await readFile(file)).toString()).not.toContain('other');
  expect((await stat(file)).mode & 0o777).toBe(0o600);
  await expect(tenancy.archives.export('acme', join(folder, 'no', 'such'))).rejects.toMatchObject({
    code: 'archive-unwritable',
  });
  expect(await readdir(folder)).toEqual(['acme tenant.gz']);
});

it.each(MODES)('restores a tenant into %s isolation in another installation', async (isolation) => {
  const { tenancy: target } = await elsewhere();
  await target.archives.import(file, { isolation });
  expect(await target.tenants.get('acme')).toMatchObject({ isolation, status: 'active' });
  expect(await contentsOf(target, 'acme')).toEqual(exported);
  expect(await rowsOf(target, 'acme', 'insert into shelf (place) values (99) returning id > 10 as fresh')).toEqual([
    { fresh: true },
  ]);
});

it('replaces a tenant only when asked to, and keeps its unsent messages', async () => {
  const other = await contentsOf(tenancy, 'other');
  await inTenant(tenancy, 'acme', (tx) =>
    tx.script(`delete from book; delete from leasehold.letters; insert into leasehold.letters (text) values ('late')`),
  );
  await expect(tenancy.archives.import(file)).rejects.toMatchObject({ code: 'tenant-conflict' });
  await tenancy.archives.import(file, { replace: true });
  expect(await contentsOf(tenancy, 'acme')).toEqual({ ...exported, letters: ['late', 'one', 'two'] });
  expect(await contentsOf(tenancy, 'other')).toEqual(other);
});

it('shows a tenant that is writing as of one instant', async () => {
  await tenancy.tenants.provision({ id: 'busy', isolation: 'schema' });
  await stock(tenancy, 'busy', 3000);
  const writing = keepWriting(tenancy, 'busy', 1);
  await expect.poll(() => writing.turns).toBeGreaterThan(5);
  await tenancy.archives.export('busy', join(folder, 'busy.gz'));
  await writing.stop();
  const { tenancy: target } = await elsewhere();
  await target.archives.import(join(folder, 'busy.gz'));
  // Each write adds to three tables together.
  const [found] = await rowsOf(
    target,
    'busy',
    `
    select array(select text from leasehold.letters where length(text) = 36 order by 1) as letters,
      array(select id from leasehold.receipts where length(id) = 36 order by 1) as receipts,
      (select text::uuid in (select id from entry) from leasehold.letters order by position desc limit 1) as has_last`,
  );
  expect(found.letters.length).toBeGreaterThan(4);
  expect(found).toMatchObject({ receipts: found.letters, has_last: true });
});

it('brings an archive from before later migrations up to date', async () => {
  const later = sqlMigration(
    'rename',
    `alter table visit rename note to remark; update visit set remark = upper(remark)`,
  );
  const own = await elsewhere({ migrations: [...library.migrations, later] });
  await own.tenancy.archives.import(file);
  expect(await rowsOf(own.tenancy, 'acme', `select from visit where remark = 'TWIN'`)).toHaveLength(2);
  expect((await contentsOf(own.tenancy, 'acme')).book).toEqual(exported.book);
  expect(
    await runSql(own.adminUrl, `select from pg_database where starts_with(datname, current_database() || '__')`),
  ).toEqual([]);

  await own.tenancy.archives.export('acme', join(folder, 'later.gz'));
  await expect(tenancy.archives.import(join(folder, 'later.gz'), { replace: true })).rejects.toThrow(
    '"rename", which this code lacks',
  );
});

it('refuses an archive that is cut short or damaged anywhere, and changes nothing', async () => {
  const before = await contentsOf(tenancy, 'acme');
  const [bytes, damaged] = [await readFile(file), join(folder, 'damaged.gz')];
  const plain = gunzipSync(bytes);
  const flip = (buffer, at) => Buffer.from(buffer).fill(buffer[at] ^ 0x20, at, at + 1);
  const damage = fc.oneof(
    fc.nat(bytes.length - 1).map((at) => bytes.subarray(0, at)),
    // The first ten bytes are gzip's own, and the last of the compressed data has bits to spare.
    fc.integer({ min: 10, max: bytes.length - 10 }).map((at) => flip(bytes, at)),
    fc.nat(plain.length - 1).map((at) => gzipSync(plain.subarray(0, at))),
    fc.nat(plain.length - 1).map((at) => gzipSync(flip(plain, at))),
    fc.constantFrom(plain, Buffer.concat([bytes, bytes]), gzipSync('null\n')),
  );
  const isRefused = async (contents) => {
    await writeFile(damaged, contents);
    await expect(tenancy.archives.import(damaged, { replace: true })).rejects.toMatchObject({
      code: 'archive-invalid',
    });
  };
  await fc.assert(fc.asyncProperty(damage, isRefused), { seed: 10, numRuns: 120 });
  await expect(tenancy.archives.import(join(folder, 'absent'))).rejects.toThrow('no such file');
  await expect(
    tenancy.archives.import(await forge((text) => text.replace('"version":1', '"version":2'))),
  ).rejects.toThrow('Upgrade');
  expect(await contentsOf(tenancy, 'acme')).toEqual(before);
});

it.each([
  ["a row of another tenant's", (text) => text.replace('(twin,acme)', '(twin,other)'), /does not hold the 3 rows/],
  ['a row that a constraint refuses', (text) => text.replace('(first,acme)', '(,acme)'), /database refuses its rows/],
  ['SQL for a name', (text) => text.replaceAll('"visit"', '"visit; drop table book"'), /is missing here/],
])('refuses a sound archive with %s, and changes nothing', async (_case, change, cause) => {
  const forged = await forge(change);
  const before = [await contentsOf(tenancy, 'acme'), await contentsOf(tenancy, 'other')];
  await expect(tenancy.archives.import(forged, { replace: true })).rejects.toThrow(cause);
  expect([await contentsOf(tenancy, 'acme'), await contentsOf(tenancy, 'other')]).toEqual(before);

  const { tenancy: target } = await elsewhere();
  await expect(target.archives.import(forged)).rejects.toThrow(cause);
  expect(await target.tenants.list()).toEqual([]);
});
