// A migration indexes these expressions, so they can never change. They read only what every release writes: no table
// is rewritten for them, and the sagas of older instances are found too.

const UUID_BACKWARDS = '[0-9a-f]{12}(?:-[0-9a-f]{4}){3}-[0-9a-f]{8}';
/** From this length on, the end of an id is telling even if it starts within a word. */
const TELLING_LENGTH = 8;

/** The last UUID in a saga's id, or else the whole id. It is written backwards, so that ids with one end lie together. */
export const ID_KEY = `coalesce(substring(reverse(lower(id)) from '${UUID_BACKWARDS}'), translate(reverse(lower(id)), ':_/.', '----')) || '-'`;

/** The correlation id in a saga's first history. It is cut from the text, since `->>` fails on JSON that has U+0000. */
export const CORRELATION_KEY = `lower(left(split_part(split_part(entries::text, '"correlationId":"', 2), '"', 1), 200) collate "C")`;

/** The values of `ID_KEY` that a text in lower case may have: from the first, up to but not including the second. */
export function idKeyRange(text: string): [from: string, to: string] {
  const backwards = [...text].reverse().join('');
  const key = new RegExp(UUID_BACKWARDS).exec(backwards)?.[0] ?? backwards.replace(/[:_/.]/g, '-');
  const from = key.length < TELLING_LENGTH ? `${key}-` : key;
  return [from, `${from}\x7f`];
}
