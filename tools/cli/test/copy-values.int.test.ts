import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { runCopy } from '../src/copy/run-copy.ts';
import { refusal, useEngines } from './support/copy-rig.ts';

const { mysql, postgres } = useEngines();
const copy = (from, to, options = {}) => runCopy({ from: from.url, to: to.url, create: true, ...options });

const digits = (length: number) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: length, maxLength: length });
const anyText = fc
  .string({
    unit: fc.oneof(
      fc.constantFrom(...'\\\'"\t\n\r,(){}?N \ufeff😀'),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
  })
  .map((text) => text.replaceAll('\0', ''));
const moment = (min: string, max: string) =>
  fc
    .tuple(fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true }), digits(6))
    .map(([date, fraction]) => `${date.toISOString().slice(0, 19).replace('T', ' ')}.${fraction}`);
const finite = { noNaN: true, noDefaultInfinity: true };
const exactly = (number: number) => (Object.is(number, -0) ? '-0' : String(number));
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      anyText.map((text) => JSON.stringify(text)),
      fc.double(finite).map(String),
      fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n).map(String),
      fc.constantFrom('null', 'true'),
    ),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
    fc
      .uniqueArray(fc.tuple(anyText, tie('value')), { maxLength: 3, selector: ([key]) => key })
      .map((members) => `{${members.map(([key, value]) => `${JSON.stringify(key)}:${value}`).join()}}`),
  ),
})).value;

/** MySQL's type, values as text, and the SQL with which each engine makes a value of that text by itself. */
const TYPES: [string, fc.Arbitrary<string>, string, string][] = [
  ['longtext character set latin1', fc.constantFrom('é€', ''), '?', '$::text'],
  ['longblob', fc.uint8Array({ size: 'large' }).map(hex), 'unhex(?)', `decode($, 'hex')`],
  ['tinyint unsigned', fc.nat(255).map(String), '?', '$::smallint'],
  ['int unsigned zerofill', fc.bigInt(0n, 2n ** 32n - 1n).map(String), '?', '$::bigint'],
  ['bigint', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String), '?', '$::bigint'],
  ['bigint unsigned', fc.bigInt(0n, 2n ** 64n - 1n).map(String), '?', '$::numeric'],
  [
    'decimal(65,30)',
    fc.tuple(fc.constantFrom('', '-'), digits(35), digits(30)).map(([sign, a, b]) => `${sign}${a}.${b}`),
    '?',
    '$::numeric(65,30)',
  ],
  ['float', fc.float(finite).map(exactly), '?', '$::float8::real'],
  [
    'double',
    fc
      .oneof(
        fc.double(finite),
        fc.nat(2 ** 31 - 1).map((n) => 9 + n / 2 ** 31),
      )
      .map(exactly),
    '?',
    '$::float8',
  ],
  ['tinyint(1)', fc.constantFrom('0', '1'), '?', '$::boolean'],
  [
    'bit(64)',
    fc.bigInt(0n, 2n ** 64n - 1n).map((n) => n.toString(2).padStart(64, '0')),
    'cast(conv(?, 2, 10) as unsigned)',
    '$::bit(64)',
  ],
  ['year', fc.oneof(fc.constant(0), fc.integer({ min: 1901, max: 2155 })).map(String), '? + 0', '$::smallint'],
  ['date', moment('0001-01-01', '9999-12-31').map((text) => text.slice(0, 10)), '?', '$::date'],
  ['datetime(6)', moment('0001-01-01', '9999-12-31'), '?', '$::timestamp'],
  ['timestamp(6) null', moment('1970-01-02', '2038-01-18'), '?', `($ || '+00')::timestamptz`],
  ['time(6)', moment('2000-01-01', '2000-01-02').map((text) => text.slice(11)), '?', '$::time'],
  ['text', anyText, '?', '$::text'],
  ['varchar(20) character set latin1', fc.string({ unit: fc.constantFrom(...'aé€ÿŒ\x81 ') }), '?', '$::text'],
  ['varchar(20) character set gbk', fc.string({ unit: fc.constantFrom(...'a中文\\誠') }), '?', '$::text'],
  ['blob', fc.uint8Array().map(hex), 'unhex(?)', `decode($, 'hex')`],
  ['binary(3)', fc.uint8Array({ minLength: 3, maxLength: 3 }).map(hex), 'unhex(?)', `decode($, 'hex')`],
  [`enum('2', '1', 'it''s', 'a\\\\b', '')`, fc.constantFrom('2', '1', "it's", 'a\\b', ''), '?', '$::text'],
  [`set('a b', 'null', '"')`, fc.subarray(['a b', 'null', '"']).map(String), '?', `string_to_array($, ',')`],
  ['json', json, '?', '$::jsonb'],
];

test('random values of every type arrive in PostgreSQL as it would read them itself, and come back to MySQL unchanged', async () => {
  const anyRow = fc.tuple(...TYPES.map(([, values]) => fc.option(values, { freq: 12 })));
  const rows = await fc.sample(anyRow, { seed: 20_270_102, numRuns: 400 });
  const definition = `create table t (id int primary key, ${TYPES.map(([type], at) => `c${at} ${type}`).join()})`;
  const [source, back, twin, target] = [
    await mysql(definition),
    await mysql(definition),
    await mysql(),
    await postgres(),
  ];
  const tuple = `(?, ${TYPES.map(([, , sql]) => sql).join()})`;
  await source.run(
    `insert into t values ${rows.map(() => tuple).join()}`,
    rows.flatMap((row, id) => [id, ...row]),
  );

  await copy(source, target);
  for (const [at, [type, , , sql]] of TYPES.entries()) {
    const expected = sql.replace('$', 'given');
    const differs =
      type === 'json' ? `c${at} is distinct from ${expected}` : `c${at}::text is distinct from (${expected})::text`;
    const wrong = await target.run(
      `select given, c${at} from unnest($1::text[]) with ordinality u (given, place) left join t on id = place - 1 where ${differs}`,
      [rows.map((row) => row[at])],
    );
    expect(wrong, type).toEqual([]);
  }

  const set = `c${TYPES.findIndex(([type]) => type.startsWith('set'))}`;
  await target.run(`alter table t alter ${set} type text using array_to_string(${set}, ',')`);
  await copy(target, back);
  await copy(source, twin);
  for (const other of [back, twin]) {
    const theirs = `${new URL(other.url).pathname.slice(1)}.t`;
    const same = TYPES.map(([type], at) =>
      /char|text/.test(type) ? `hex(a.c${at}) <=> hex(b.c${at})` : `a.c${at} <=> b.c${at}`,
    );
    const counts = await source.run(
      `select ${same.map((sql) => `sum(${sql})`).join()} from t a join ${theirs} b using (id)`,
    );
    expect(counts).toEqual([TYPES.map(() => '400')]);
  }
});

test('each value of MySQL that PostgreSQL cannot hold is refused by name, and the option that is named settles it', async () => {
  const source = await mysql(String.raw`
    create table odd (id int primary key, flag tinyint(1), born date not null default '0000-00-00', seen timestamp null,
      feb date, span time, body text, raw text, size enum('s', 'm'), doc json, owner_id bigint unsigned, gap varchar(5) character set cp1250);
    insert into odd values (1, 1, '2020-01-01', '2020-01-01', '2020-02-29', '24:00:00', 'a', 'a', 's', '{}', 1, 'a'),
      (7, 2, '2020-00-10', 0, '2021-02-30', '-838:59:59', 'a\0b', 'é\0', 'xl', '["\\u0000"]', 18446744073709551615, x'81')`);
  const target = await postgres();

  const { problems } = await copy(source, target, { dryRun: true });
  expect(problems).toEqual(
    [
      /^odd.flag cannot arrive exactly as boolean in the row with id=7: 2 is neither 0 nor 1.*--type odd.flag=smallint/,
      /^odd.born .* id=7: 2020-00-10 is a zero date.*--null-zero-dates/,
      /^odd.seen .* 0000-00-00 00:00:00 is a zero date/,
      /^odd.feb .* no day of the calendar.*--type odd.feb=text/,
      /^odd.span .* -838:59:59 is no time of day.*--type odd.span=interval/,
      /^odd.body .* NUL.*--strip-nul odd.body/,
      /^odd.raw .* NUL.*--type odd.raw=bytea/,
      /^odd.size .* not among the labels.*--null odd.size/,
      /^odd.doc .*u0000.*--type odd.doc=json/,
      /^odd.owner_id .* 18446744073709551615 is out of its range.*odd.owner_id=decimal\(20,0\)/,
      /^odd.gap .* mean nothing in cp1250.*--null odd.gap/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(await target.run(`select from pg_tables where schemaname = 'public'`)).toEqual([]);

  await expect(copy(source, target)).rejects.toMatchObject(refusal('copy-value-refused', /odd.flag .* id=7/));
  const { notes } = await copy(source, target, {
    type: [
      'odd.flag=smallint',
      'odd.feb=text',
      'odd.span=interval',
      'odd.raw=bytea',
      'odd.doc=json',
      'ODD.Owner_id=decimal(20,0)',
    ],
    ...{ nullZeroDates: true, stripNul: ['odd.body'], null: ['odd.size, odd.gap'] },
  });
  expect(await target.run('select * from odd where id = 7')).toEqual([
    [
      '7',
      '2',
      null,
      null,
      '2021-02-30',
      '-838:59:59',
      'ab',
      '\\xc3a900',
      null,
      '["\\u0000"]',
      '18446744073709551615',
      null,
    ],
  ]);
  expect(notes).toEqual(
    expect.arrayContaining([
      '1 value(s) of odd.born became null.',
      '1 value(s) of odd.body lost their NUL characters.',
    ]),
  );

  const twin = await mysql();
  await copy(source, twin, { null: ['odd.size,odd.gap'] });
  expect(await twin.run('select flag, born, seen, feb, span, body from odd where id = 7')).toEqual([
    ['2', '2020-00-10', '0000-00-00 00:00:00', '2021-02-30', '-838:59:59', 'a\0b'],
  ]);
});

test('each value of PostgreSQL that MySQL cannot hold is refused by name, and all arrive in another PostgreSQL', async () => {
  const source = await postgres(String.raw`
    create type mood as enum ('sad', '😀');
    create table odd (id int primary key, f float8, n numeric, fine numeric, day date, at timestamptz, span interval, long interval,
      doc jsonb, twice json, list int[], shifted int[], ip inet, moods mood[], mood mood, u uuid, big jsonb);
    insert into odd values (3, '-Infinity', 'NaN', 1e-31, '0044-03-15 BC', 'infinity', '1 mon', '839:00', '[1e400]', '{"a":1,"a":2}',
      '{{1,null},{3,4}}', '[2:2]={1}', '::1', '{😀}', '😀', '0e37df36-f698-11e6-8dd4-cb9ced3df976', '[123456789012345678901234567890.5]')`);
  const target = await mysql();

  await expect(copy(source, target)).rejects.toMatchObject(
    refusal('copy-invalid', /odd.list has the type "integer\[\]".*--type odd.list=json/),
  );
  const lacking = ['odd.list=json', 'odd.shifted=json', 'odd.moods=json', 'odd.ip=varchar(50)'];
  const { problems } = await copy(source, target, { type: lacking, dryRun: true });
  expect(
    problems.map((problem) => /^odd\.(\w+) .* id=3: (.*?)\. Correct.*--type odd\.\1=longtext/.exec(problem)?.slice(1)),
  ).toEqual([
    ['f', 'it is -Infinity'],
    ['n', 'it is NaN'],
    ['fine', expect.stringContaining('more than 30 decimal places')],
    ['day', 'it is 0044-03-15 BC'],
    ['at', 'it is infinity'],
    ['span', '1 mon has days or months, whose length varies'],
    ['long', '839:00:00 is longer than 838:59:59'],
    ['doc', expect.stringContaining('which MySQL would round')],
    ['twice', 'it has an object with the same key twice'],
    ['shifted', 'it is an array that does not start at index 1'],
  ]);
  await copy(source, target, { type: [...lacking, ...problems.map((problem) => /--type (\S+?),/.exec(problem)![1])] });
  expect(
    await target.run('select f, n, day, at, span, twice, list, shifted, ip, moods, mood, u, big from odd'),
  ).toEqual([
    [
      '-Infinity',
      'NaN',
      '0044-03-15 BC',
      'infinity',
      '1 mon',
      '{"a":1,"a":2}',
      '[[1, null], [3, 4]]',
      '[2:2]={1}',
      '::1',
      '["😀"]',
      '😀',
      '0e37df36-f698-11e6-8dd4-cb9ced3df976',
      '[123456789012345678901234567890.5]',
    ],
  ]);

  const twin = await postgres();
  await copy(source, twin);
  expect(await twin.run('select odd::text from odd')).toEqual(await source.run('select odd::text from odd'));
});

test('a column that exists is never left to round, cut or shift a value', async () => {
  const source = await mysql(`
    create table t (id int primary key, price decimal(6,3), ratio double, name varchar(9), code varchar(3), at datetime(6), local datetime, must int);
    insert into t values (1, 1.5, 0.5, '😀😀', 'ab', '2024-01-01 00:00:00.25', '2024-07-01 12:00:00', 1),
      (2, 1.005, 0.1, 'abc', 'a ', '2024-01-01 00:00:00.0001', '2024-10-27 02:30:00', null)`);
  const target = await postgres(`create table t (id int, price numeric(6,2), ratio real, name varchar(2), code char(3),
    at timestamp(3), local timestamptz, must int not null)`);
  await expect(copy(source, target)).rejects.toMatchObject(
    refusal('copy-invalid', /t.local has no time zone.*--time-zone/),
  );
  const { problems } = await copy(source, target, { dryRun: true, timeZone: 'Europe/Berlin' });
  expect(problems.map((problem) => /^t\.(\w+) .* id=2: /.exec(problem)?.[1])).toEqual([
    'price',
    'ratio',
    'name',
    'code',
    'at',
    'local',
    'must',
  ]);
  expect(problems[5]).toContain('showed 2024-10-27 02:30:00 twice');

  await source.run('delete from t where id = 2');
  await copy(source, target, { timeZone: 'Europe/Berlin' });
  expect(await target.run('select * from t')).toEqual([
    ['1', '1.50', '0.5', '😀😀', 'ab ', '2024-01-01 00:00:00.25', '2024-07-01 10:00:00+00', '1'],
  ]);

  const narrow = await mysql('create table t (name varchar(9) character set utf8mb3)');
  const skip = ['t.id,t.price,t.ratio,t.code,t.at,t.local,t.must'];
  await expect(copy(target, narrow, { skip })).rejects.toMatchObject(
    refusal('copy-value-refused', /t.name .* row 1: .* utf8mb3 lacks/),
  );
});
