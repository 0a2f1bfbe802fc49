import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { compileSchema, LeaseholdError, messageOf, newId } from 'leasehold/core';
import Type, { type Static } from 'typebox';
import { ISOLATIONS } from '../catalog/tenant.ts';
import { tenancyError } from '../errors.ts';

export const FORMAT = 'leasehold-tenant';
export const VERSION = 1;
/** V8's strings end at twice this. */
const MAX_LINE_BYTES = 256 * 1024 * 1024;
const NEWLINE = 0x0a;

const Header = Type.Object({
  format: Type.Literal(FORMAT),
  version: Type.Literal(VERSION),
  tenant: Type.String(),
  isolation: Type.Enum(ISOLATIONS),
  exportedAt: Type.String(),
  migrations: Type.Array(Type.String()),
  tables: Type.Array(Type.Object({ name: Type.String(), columns: Type.Array(Type.String()), rows: Type.Integer() })),
  sequences: Type.Record(Type.String(), Type.String({ pattern: '^-?[0-9]{1,19}$' })),
});
const Batch = Type.Object({ table: Type.String(), rows: Type.Array(Type.String()) });
const [header, batch] = [compileSchema(Header), compileSchema(Batch)];

export type ArchiveHeader = Static<typeof Header>;
export type ArchiveBatch = Static<typeof Batch>;

/** Gzipped JSON lines: the header, batches of rows by table, and the SHA-256 of all lines before the last. */
export async function writeArchive(file: string, first: ArchiveHeader, batches: AsyncIterable<ArchiveBatch>) {
  async function* lines() {
    const hash = createHash('sha256');
    const line = (value: object) => {
      const text = `${JSON.stringify(value)}\n`;
      hash.update(text);
      return text;
    };
    yield line(first);
    for await (const each of batches) yield line(each);
    yield `${JSON.stringify({ sha256: hash.digest('hex') })}\n`;
  }
  // An export that dies must leave no file that looks like a backup.
  const partial = `${file}.${newId()}.partial`;
  try {
    await pipeline(lines, createGzip(), createWriteStream(partial, { mode: 0o600, flush: true }));
    await rename(partial, file);
  } catch (cause) {
    await rm(partial, { force: true });
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    throw tenancyError('archive-unwritable', `${file} cannot be written: ${cause.message}`, { cause });
  }
}

/** Reading `batches` to the end throws unless the whole file is sound. */
export async function openArchive(file: string) {
  const invalid = (problem: string, cause?: unknown) =>
    tenancyError('archive-invalid', `${file} cannot be imported: ${problem}`, { cause });

  async function* values(): AsyncGenerator<unknown, undefined> {
    const hash = createHash('sha256');
    let sealed = false;
    try {
      for await (const line of linesOf(file)) {
        const value: unknown = JSON.parse(line.toString());
        if (sealed) throw invalid('something follows its end.');
        sealed = typeof value === 'object' && value !== null && 'sha256' in value;
        if (!sealed) yield (hash.update(line), value);
        else if ((value as { sha256: unknown }).sha256 !== hash.digest('hex')) throw invalid('its checksum is wrong.');
      }
    } catch (cause) {
      if (cause instanceof LeaseholdError) throw cause;
      // A parser's message would quote the tenant's data.
      if (cause instanceof SyntaxError) throw invalid('it is damaged, or is no tenant archive.');
      const unreadable = cause instanceof Error && 'syscall' in cause;
      throw invalid(unreadable ? cause.message : `it is damaged or cut short (${messageOf(cause)}).`, cause);
    }
    if (!sealed) throw invalid('it is cut short.');
  }

  const rest = values();
  const { value: first } = await rest.next();
  if (!header.accepts(first)) {
    await rest.return(undefined);
    const { format, version } = (first ?? {}) as { format?: unknown; version?: unknown };
    const newer = format === FORMAT && typeof version === 'number' && version > VERSION;
    throw invalid(newer ? `it has the format version ${version}. Upgrade Leasehold.` : 'it is no tenant archive.');
  }

  async function* batches({ tables }: ArchiveHeader): AsyncGenerator<ArchiveBatch> {
    const due = tables.filter(({ rows }) => rows > 0).map((table) => ({ ...table }));
    for await (const value of rest) {
      if (!batch.accepts(value) || value.table !== due[0]?.name) throw invalid('its rows do not match its header.');
      if ((due[0].rows -= value.rows.length) === 0) due.shift();
      yield value;
    }
    if (due.length > 0) throw invalid('its rows do not match its header.');
  }
  return { header: first, batches: batches(first), close: () => rest.return(undefined) };
}

/** Each line comes with its line break. */
async function* linesOf(file: string): AsyncGenerator<Buffer> {
  const bytes = new PassThrough();
  // A failure destroys `bytes`, and so reaches the loop below.
  pipeline(createReadStream(file), createGunzip(), bytes).catch(() => undefined);
  let parts: Buffer[] = [];
  let size = 0;
  for await (let chunk of bytes as AsyncIterable<Buffer>) {
    for (let end; (end = chunk.indexOf(NEWLINE) + 1) > 0; chunk = chunk.subarray(end)) {
      yield Buffer.concat([...parts, chunk.subarray(0, end)]);
      [parts, size] = [[], 0];
    }
    parts.push(chunk);
    if ((size += chunk.length) > MAX_LINE_BYTES) throw new Error('a line is longer than 256 MiB');
  }
  if (size > 0) throw new Error('the last line has no end');
}
