import type { IHeaders } from 'kafkajs';

type Bytes = Buffer | string | null | undefined;

/** What is used here of KafkaJS's `Encoder`. */
export interface Encoder {
  size(): number;
  writeInt8(value: number): this;
  writeVarInt(value: number): this;
  writeUVarInt(value: number): this;
  writeVarLong(value: number): this;
  writeVarIntBytes(value: Bytes): this;
  writeEncoder(other: Encoder): this;
}

interface KafkaRecord {
  offsetDelta?: number;
  timestampDelta?: number;
  key: Bytes;
  value: Bytes;
  headers?: IHeaders;
}

/** Writes the same bytes as KafkaJS's encoder of records, which allocates a buffer for each header and each length. */
export function recordEncoder(Base: new (size?: number) => Encoder): (record: KafkaRecord) => Encoder {
  class InPlace extends Base {
    override writeUVarInt(value: number): this {
      // A byte whose top bit is set is a negative Int8.
      for (; value >>> 7 !== 0; value >>>= 7) this.writeInt8((value & 0x7f) - 0x80);
      return this.writeInt8(value);
    }
  }
  return ({ offsetDelta = 0, timestampDelta = 0, key, value, headers = {} }) => {
    const pairs: [string, Bytes][] = [];
    for (const [name, values] of Object.entries(headers)) {
      for (const one of Array.isArray(values) ? values : [values]) pairs.push([name, one]);
    }
    const body = new InPlace(1023).writeInt8(0).writeVarLong(timestampDelta).writeVarInt(offsetDelta);
    body.writeVarIntBytes(key).writeVarIntBytes(value).writeVarInt(pairs.length);
    for (const [name, one] of pairs) body.writeVarIntBytes(name).writeVarIntBytes(one);
    return new InPlace(body.size() + 5).writeVarInt(body.size()).writeEncoder(body);
  };
}
