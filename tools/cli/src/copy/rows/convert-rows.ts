import { cliError } from '../../errors.ts';
import type { Job, Pair } from '../plan/match-columns.ts';
import { keyOf, shown, type Row } from '../table.ts';
import { brief, Misfit, MOST_BYTES, UNREADABLE } from '../values/misfit.ts';

/** Told of a value that cannot arrive, in place of an error. */
export type OnRefusal = (pair: Pair, describe: () => string) => void;

/** The types that a `Misfit` suggests, where an engine has another name for them. */
const WIDER = {
  mysql: { text: 'longtext', bytea: 'longblob', json: 'longtext', interval: 'time(6)' },
  postgres: { longblob: 'bytea' },
};

/** Names a row by its key, or else by its number if that is known. */
export function describeRow({ from, to, pairs }: Job, row: Row, number?: number): string {
  const [ours, theirs] = [keyOf(from), keyOf(to)];
  const key = pairs.flatMap((pair, at) => {
    const isKey = ours.includes(pair.from.name) || theirs.includes(pair.to.name);
    return isKey ? `${shown(pair.from.name)}=${row[at] === null ? 'null' : shown(brief(row[at]!))}` : [];
  });
  if (key.length > 0) return `the row with ${key.join(', ')}`;
  return number === undefined ? 'a row with no key' : `row ${number}`;
}

/** Gives the function that turns a row of the source, in place, into what the target is to hold. */
export function rowConverter(job: Job, onRefusal?: OnRefusal): (row: Row) => void {
  const { pairs, choices } = job;
  const sources = pairs.map(({ from }) => job.from.columns.find(({ name }) => name === from.name) ?? from);
  let number = 0;

  function settle(row: Row, at: number, misfit: Misfit): string | null {
    const [pair, source] = [pairs[at]!, sources[at]!];
    const count = (what: string) => {
      const key = `${shown(job.from.name, source.name)} ${what}`;
      choices.changes.set(key, (choices.changes.get(key) ?? 0) + 1);
    };
    if (misfit.kind === 'nul' && choices.stripped.has(source)) {
      count('lost their NUL characters');
      row[at] = row[at]!.replaceAll('\0', '');
      return convert(row, at);
    }
    if (pair.to.nullable && (choices.nulled.has(source) || (misfit.kind === 'zero-date' && choices.nullZeroDates))) {
      count('became null');
      return null;
    }
    const describe = () => refusal(job, pair, misfit, describeRow(job, row, number));
    if (!onRefusal) throw cliError('copy-value-refused', describe());
    onRefusal(pair, describe);
    return row[at]!;
  }

  function convert(row: Row, at: number): string | null {
    const value = row[at]!;
    const pair = pairs[at]!;
    if (value === null) return pair.to.nullable ? null : settle(row, at, new Misfit('it is null'));
    if (value === UNREADABLE) return settle(row, at, unreadable(pair));
    try {
      return pair.convert(value);
    } catch (error) {
      if (error instanceof Misfit) return settle(row, at, error);
      throw error;
    }
  }

  return (row) => {
    number++;
    for (let at = 0; at < row.length; at++) row[at] = convert(row, at);
  };
}

function unreadable({ from: { engine, values } }: Pair): Misfit {
  if (engine === 'postgres' && values.kind === 'json')
    return new Misfit('it is an array that does not start at index 1', 'text');
  const size = `it is larger than ${MOST_BYTES / 1e6} MB${engine === 'mysql' ? " or the source's max_allowed_packet" : ''}`;
  const charset = values.kind === 'text' && !values.charset?.startsWith('utf8') && values.charset;
  return new Misfit(charset ? `it has bytes that mean nothing in ${charset}, or ${size}` : size);
}

function refusal(job: Job, { from, to }: Pair, { message, wider, kind }: Misfit, row: string): string {
  const name = shown(job.from.name, from.name);
  const type = wider && ((WIDER[to.engine] as Record<string, string>)[wider] ?? wider);
  const takesNull = to.nullable || (job.creates && !keyOf(job.to).includes(to.name));
  const fixes = [
    type &&
      (job.creates
        ? `give --type ${/[ (]/.test(type) ? `'${name}=${type}'` : `${name}=${type}`}`
        : `change the target's column to ${type}`),
    kind === 'nul' && `give --strip-nul ${name}`,
    message === 'it is null'
      ? "let the target's column be null"
      : `${takesNull ? '' : "let the target's column be null and "}give ${kind === 'zero-date' ? '--null-zero-dates' : `--null ${name}`} to store null for such values`,
  ].filter(Boolean);
  return `${name} cannot arrive exactly as ${to.type.replace(/\p{Cc}/gu, ' ')} in ${row}: ${message}. Correct the source, or ${fixes.join(', or ')}.`;
}
