const SEED = 0x9747b28c;
const MIX = 0x5bd1e995;

/**
 * The partition that Kafka's Java client gives a key, by its MurmurHash2. KafkaJS finds the same one, but with BigInts
 * that grow at each step.
 */
export function partitionOf(key: string, partitions: number): number {
  const bytes = Buffer.from(key);
  const rest = bytes.length % 4;
  const whole = bytes.length - rest;
  let hash = SEED ^ bytes.length;
  for (let at = 0; at < whole; at += 4) {
    const word = Math.imul(bytes.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (rest > 0) hash = Math.imul(hash ^ bytes.readUIntLE(whole, rest), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions;
}
