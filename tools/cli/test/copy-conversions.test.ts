import Big from 'big.js';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMysqlType } from '../src/copy/mysql/mysql-types.ts';
import { copyText } from '../src/copy/postgres/copy-format.ts';
import { parsePostgresType } from '../src/copy/postgres/postgres-types.ts';
import { Checksum } from '../src/copy/rows/checksum.ts';
import { converterOf } from '../src/copy/values/converter.ts';
import { Misfit } from '../src/copy/values/misfit.ts';
import { fromTimeZone } from '../src/copy/values/time-zone.ts';

const seed = 20_270_102;
const my = (type: string) => ({ engine: 'mysql', type, values: parseMysqlType(type) }) as const;
const pg = (type: string) => ({ engine: 'postgres', type, values: parsePostgresType(type) }) as const;

/** Undefined for a value that is refused. */
function attempt(convert: (value: string) => string, value: string) {
  try {
    return convert(value);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
  }
}

test('a number keeps its value in a decimal or an integer, and is refused only if it does not fit', async () => {
  const numeral = fc
    .tuple(fc.bigInt(-(10n ** 22n), 10n ** 22n), fc.integer({ min: -12, max: 3 }))
    .map(([n, e]) => new Big(`${n}e${e}`));
  await fc.assert(
    fc.property(numeral, fc.nat(20), fc.nat(12), (number, whole, scale) => {
      const fits = number.round(scale).eq(number) && number.abs().lt(new Big(10).pow(whole + 1));
      const toDecimal = converterOf(pg('numeric'), my(`decimal(${whole + 1 + scale},${scale})`))!;
      expect(attempt(toDecimal, number.toFixed())).toBe(fits ? number.toFixed(scale) : undefined);
      const isUnsigned = number.round().eq(number) && number.gte(0) && number.lt(new Big(2).pow(64));
      expect(attempt(converterOf(pg('numeric'), my('bigint unsigned'))!, number.toFixed(12))).toBe(
        isUnsigned ? number.toFixed() : undefined,
      );
    }),
    { seed, numRuns: 1000 },
  );
});

test("a clock's time becomes the instant at which the zone's clocks showed it, unless they showed it twice", async () => {
  const zones = ['Europe/Berlin', 'Australia/Lord_Howe', 'Asia/Kathmandu', 'Pacific/Apia', '-03:30'].map(
    (timeZone) => ({
      toUtc: fromTimeZone(timeZone),
      clock: new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' }),
    }),
  );
  const changes = ['2024-10-27T01:00Z', '2024-03-31T01:00Z', '2024-04-06T15:00Z', '2011-12-30T10:00Z'].map(Date.parse);
  const nearChange = fc
    .tuple(fc.constantFrom(...changes), fc.integer({ min: -7200, max: 7200 }))
    .map(([at, by]) => at / 1000 + by);
  await fc.assert(
    fc.property(
      fc.constantFrom(...zones),
      fc.oneof(nearChange, fc.integer({ min: 0, max: 2e9 })),
      ({ toUtc, clock }, second) => {
        const shown = clock.format(second * 1000);
        const isRepeated = [-3600, -1800, 1800, 3600].some((by) => clock.format((second + by) * 1000) === shown);
        const instant = `${new Date(second * 1000).toISOString().slice(0, 19).replace('T', ' ')}.25`;
        expect(attempt(toUtc, `${shown}.25`)).toBe(isRepeated ? undefined : instant);
      },
    ),
    { seed, numRuns: 1000 },
  );
  expect(() => zones[0]!.toUtc('2024-03-31 02:30:00')).toThrow('at no time');
});

test('a checksum is the same for rows in any order and as COPY writes them, and differs for any other rows', async () => {
  const job = { pairs: [{ to: pg('text') }, { to: pg('text') }] };
  const value = fc.option(fc.string({ unit: fc.constantFrom(...'aN\\\t\n\r\x01é😀'), maxLength: 3 }));
  const table = fc.array(fc.tuple(value, value), { maxLength: 3 });
  function sumOf(rows, add = (sum, row) => sum.add(row)) {
    const sum = new Checksum(job);
    for (const row of rows) add(sum, row);
    return sum;
  }
  const sorted = (rows) =>
    rows
      .map((row) => JSON.stringify(row))
      .sort()
      .join();
  await fc.assert(
    fc.property(table, table, (rows, others) => {
      expect(sumOf(rows.toReversed(), (sum, row) => sum.addLine(copyText([row]), [])).text).toBe(sumOf(rows).text);
      for (const changed of [others, rows.map((row) => row.toReversed())])
        expect(sumOf(changed).text === sumOf(rows).text).toBe(sorted(changed) === sorted(rows));
    }),
    { seed, numRuns: 1000 },
  );
});
