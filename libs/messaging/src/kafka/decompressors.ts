import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { zstdDecompress } from 'node:zlib';

const require = createRequire(import.meta.url);

/** Java clients wrap Snappy blocks in a frame that starts with this and two version numbers; librdkafka does not. */
const SNAPPY_FRAME = Buffer.from('\x82SNAPPY\0', 'latin1');
const SNAPPY_FRAME_HEADER_BYTES = 16;

function snappy(input: Buffer): Buffer {
  const { uncompress } = require('snappyjs') as { uncompress: (block: Buffer) => Buffer };
  if (!input.subarray(0, SNAPPY_FRAME.length).equals(SNAPPY_FRAME)) return uncompress(input);
  const blocks: Buffer[] = [];
  for (let at = SNAPPY_FRAME_HEADER_BYTES; at < input.length;) {
    const end = at + 4 + input.readUInt32BE(at);
    blocks.push(uncompress(input.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

function lz4(input: Buffer): Buffer {
  const { decompress } = require('lz4js') as { decompress: (frame: Uint8Array) => Uint8Array };
  return Buffer.from(decompress(input));
}

export const decompressors = { Snappy: snappy, LZ4: lz4, ZSTD: promisify(zstdDecompress) };
