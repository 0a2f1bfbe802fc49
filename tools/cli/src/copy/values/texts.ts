import { isUtf8 } from 'node:buffer';
import { Misfit } from './misfit.ts';
import { asItIs, type Convert, type Engine, type OfKind, type Typed, type ValueType } from './value-type.ts';

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** What each of MySQL's common character sets lacks. Of the others, the server itself refuses what it cannot store. */
const LACKS: Record<string, RegExp> = {
  ascii: /[^\0-\x7f]/,
  latin1: /[^\0-\x7f\xa0-\xff€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ]/,
  utf8mb3: /[\ud800-\udfff]/,
  utf8: /[\ud800-\udfff]/,
};

/** Gives the values of any type as text that a person can read. */
function textsOf(from: ValueType): Convert {
  if (from.kind === 'boolean') return (value) => (value === '1' ? 'true' : 'false');
  if (from.kind === 'datetime' && from.zoned) return (value) => value.replace(/:\d\d:[\d.]+/, '$&+00');
  if (from.kind !== 'binary') return asItIs;
  return (value) => {
    const bytes = Buffer.from(value.slice(2), 'hex');
    if (isUtf8(bytes)) return bytes.toString();
    throw new Misfit('its bytes are not UTF-8');
  };
}

/** To text, from anything. */
export function toText(from: ValueType, to: OfKind<'text'>, engine: Engine): Convert {
  const { characters = Infinity, bytes = Infinity, padded, charset = 'utf8mb4' } = to;
  const [text, lacks] = [textsOf(from), LACKS[charset]];
  return (given) => {
    const value = text(given);
    if (engine === 'postgres' && value.includes('\0')) throw new Misfit('it has a NUL character', 'bytea', 'nul');
    if (lacks?.test(value)) throw new Misfit(`it has a character that ${charset} lacks`, 'text');
    if (value.length > characters && (value.length > 2 * characters || [...value].length > characters))
      throw new Misfit(`it is longer than ${characters} characters`, 'text');
    if (charset.startsWith('utf8') && value.length * 3 > bytes && Buffer.byteLength(value) > bytes)
      throw new Misfit(`it is longer than ${bytes} bytes`, 'text');
    if (padded && value.endsWith(' ')) throw new Misfit('it ends in a space, which the column would drop', 'text');
    return value;
  };
}

/** To bytes. Text arrives as its UTF-8. */
export function toBinary({ kind }: ValueType, { bytes = Infinity, fixed }: OfKind<'binary'>): Convert | undefined {
  if (!['binary', 'uuid', 'text', 'json', 'enum', 'set'].includes(kind)) return undefined;
  return (given) => {
    const value =
      kind === 'binary'
        ? given
        : `\\x${kind === 'uuid' ? given.replaceAll('-', '') : Buffer.from(given).toString('hex')}`;
    const length = value.length / 2 - 1;
    if (fixed ? length === bytes : length <= bytes) return value;
    throw new Misfit(`it has ${length} bytes`, 'longblob');
  };
}

/** To UUIDs, from their text or their 16 bytes. */
export function toUuid({ kind }: ValueType): Convert | undefined {
  if (kind !== 'text' && kind !== 'binary' && kind !== 'uuid') return undefined;
  return (given) => {
    const value = kind === 'binary' ? given.replace(/^\\x(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') : given;
    if (UUID.test(value)) return value.toLowerCase();
    throw new Misfit('it is no UUID', kind === 'text' ? 'text' : 'bytea');
  };
}

/** To an enum or a set. Outside its strict mode, MySQL stores an empty text for a label that an enum lacks. */
export function toLabels({ kind }: ValueType, to: OfKind<'enum' | 'set'>): Convert | undefined {
  if (kind !== 'text' && kind !== 'enum' && kind !== 'set') return undefined;
  if (!to.labels) return asItIs;
  const labels = new Set(to.labels);
  return (value) => {
    if (to.kind === 'enum' ? labels.has(value) : value === '') return value;
    const members = to.kind === 'set' ? value.split(',') : [];
    const known = [...labels].filter((label) => members.includes(label));
    if (known.length > 0 && known.length === members.length) return known.join();
    throw new Misfit(
      value === '' ? 'it is empty, which is not among the labels' : 'it is not among the labels',
      'text',
    );
  };
}

/** To PostgreSQL's arrays and further types, which read their own text. A set becomes the array of its members. */
export function toNative({ values: { kind } }: Typed, to: ValueType): Convert | undefined {
  if (kind === to.kind || (kind === 'enum' && to.kind === 'other')) return asItIs;
  if (kind === 'text') return toText({ kind }, { kind }, 'postgres');
  if (kind !== 'set' || to.kind !== 'array') return undefined;
  const element = (text: string) =>
    /^(?:null)?$|[{},"\\ \t\n\r\v\f]/i.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
  return (value) => (value === '' ? '{}' : `{${value.split(',').map(element).join()}}`);
}
