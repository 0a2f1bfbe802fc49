import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createKeyring, generateKey } from 'leasehold/core';
import { tableDataSources, withDataSource, yamlDataSources } from 'leasehold/datasource';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually, failure, openRouter, PASSWORD, scalar, useDatabases, whereIs } from './support/rig.ts';

const rig = useDatabases('a', 'b');
const where = (router, name) => withDataSource(name, () => whereIs(router.db)).catch(({ code }) => code);
const names = (router) => router.list().map(({ name }) => name);
const complaints = (router) => router.logs.filter(({ level }) => level === 'error').map(({ reason }) => reason);

describe('a YAML file', () => {
  const ONE = 'primary: main\ndatasources:\n  main:\n    url: ${A}\n';

  async function follow(files, options, routerOptions) {
    const folder = await mkdtemp(join(tmpdir(), 'datasources-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const write = (text, name = 'datasources.yaml') => writeFile(join(folder, name), text);
    for (const [name, text] of Object.entries(files)) await write(text, name);
    const router = openRouter(routerOptions);
    const env = { A: rig.urlOf('a'), B: rig.urlOf('b'), MAX: '3' };
    const handle = await router.use(
      yamlDataSources({ file: join(folder, 'datasources.yaml'), env, interval: '1h', ...options }),
    );
    return { router, handle, write };
  }

  test('profiles are laid over it, and variables are filled in', async () => {
    const { router } = await follow(
      {
        'datasources.yaml': `${ONE}  extra:\n    url: \${A}\npool:\n  max: \${MAX}\n  statementTimeout: \${LIMIT:-7s}\n`,
        'datasources.prod.yaml': 'datasources:\n  main:\n    url: ${B}\n  extra: null\n',
      },
      { profiles: ['prod'] },
    );
    expect([names(router), await whereIs(router.db)]).toEqual([['main'], 'b']);
    expect(await scalar(router.db.query('show statement_timeout'))).toBe('7s');
  });

  test('changes apply with no restart, and a datasource that did not change keeps its connections', async () => {
    const { router, write } = await follow({ 'datasources.yaml': ONE }, { interval: 10 });
    const pid = () => scalar(router.db.query('select pg_backend_pid()'));
    const before = await pid();
    for (const [url, expected] of [
      ['${B}', 'b'],
      ['${A}', 'a'],
    ]) {
      await write(`${ONE}  extra:\n    url: ${url}\ngroups:\n  all:\n    members: [extra]\n`);
      await eventually(() => where(router, 'all')).toBe(expected);
    }
    expect(await pid()).toBe(before);
    await write(ONE);
    await eventually(() => where(router, 'extra')).toBe('datasource-unknown');
  });

  test('a bad change is refused whole, with its file and line, and the old configuration stays', async () => {
    const { router, write, handle } = await follow({ 'datasources.yaml': ONE });
    const moved = ONE.replace('${A}', '${B}');
    const changes = [
      [`${moved}    pool:\n      idleTimout: 5s\n`, /datasources\.yaml:6: .*Did you mean "idleTimeout"\?/],
      [`${moved}    pool:\n      idleTimeout: soon\n`, /datasources\.yaml:6: .*idleTimeout must be a duration.* 30s/],
      [`${moved}    pool:\n      max: 0\n`, /datasources\.yaml:6: datasources\.main\.pool\.max/],
      [`${moved}  other:\n    url: \${UNSET}\n`, /datasources\.yaml:6: .*environment variable UNSET/],
      [
        `${moved}  other:\n    url: jdbc:postgresql://host/db?password=${PASSWORD}\n`,
        /datasources\.yaml:6: .*must look like/,
      ],
      [`${moved}  main:\n    url: \${A}\n`, /datasources\.yaml:5: .*duplicate key/],
      [`${moved}\tpassword: ${PASSWORD}\n`, /datasources\.yaml:5: This is not valid YAML/],
      [`${moved}groups:\n  g:\n    members:\n      - mian\n`, /datasources\.yaml:8: .*Did you mean "main"\?/],
      [
        `${moved}groups:\n  g:\n    members: [main]\n    strategy: robin\n`,
        /datasources\.yaml:8: .*one of round-robin/,
      ],
      [`${moved}    password: ENC(0123abcd:AAAA)\n`, /datasources\.yaml:5: .*keyring/],
      [moved.replace('  main:', '  renamed:'), /datasources\.yaml:1: primary names "main"/],
      ['', /datasources\.yaml:1: datasources is required/],
    ];
    for (const [text, message] of changes) {
      await write(text);
      const error = await handle.reload().catch((thrown) => thrown);
      expect.soft(error?.message).toMatch(message);
      expect(error.message).not.toContain(PASSWORD);
      expect([names(router), await whereIs(router.db)]).toEqual([['main'], 'a']);
    }
  });

  test('a refusal is logged, and the corrected file is then applied', async () => {
    const { router, write } = await follow({ 'datasources.yaml': ONE }, { interval: 10 });
    await write(`${ONE}    pol: {}\n`);
    await eventually(() => complaints(router)).toContainEqual(expect.stringContaining('Did you mean "pool"?'));
    await write(ONE.replace('${A}', '${B}'));
    await eventually(() => whereIs(router.db)).toBe('b');
  });

  test('a bad first load, or a missing profile, rejects', async () => {
    await expect(follow({})).rejects.toMatchObject(failure('config-invalid', 'ENOENT'));
    await expect(follow({ 'datasources.yaml': ONE }, { profiles: ['prd'] })).rejects.toThrow('datasources.prd.yaml');
  });

  test('a file as Windows saves it works like a clean one', async () => {
    const text =
      `\uFEFF${ONE}    onOpenFailure: Fail \ngroups:\n  g: { members: [main], strategy: round-robin }\n`.replaceAll(
        '\n',
        '\r\n',
      );
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
      expect(await where((await follow({ 'datasources.yaml': bytes })).router, 'g')).toBe('a');
    }
  });

  test("its ENC values are read with the router's keyring", async () => {
    const keyring = createKeyring(generateKey());
    const text = ONE.replace('${A}', rig.urlOf('b').replace(PASSWORD, keyring.encrypt(PASSWORD)));
    expect(await whereIs((await follow({ 'datasources.yaml': text }, {}, { keyring })).router.db)).toBe('b');
  });
});

test("a table's rows are followed, and a bad row is named", async () => {
  const router = openRouter({ datasources: { home: rig.datasources.a } });
  const { db } = router;
  await db.query('create table datasources (name text, url text, options jsonb)');
  await db.query(`insert into datasources values ('x', $1, '{"pool": {"statementTimeout": "7s"}}')`, [rig.urlOf('b')]);
  const handle = await router.use(tableDataSources({ datasource: 'home', table: 'public.datasources', interval: 10 }));
  expect(await scalar(router.at({ datasource: 'x' }).query('show statement_timeout'))).toBe('7s');
  await db.query(`update datasources set name = 'y'`);
  await eventually(() => names(router)).toEqual(['home', 'y']);

  await handle.stop();
  for (const [row, message] of [
    [`'z', url, '{"pol": {}}'`, /table public\.datasources, row "z": .*Did you mean "pool"/],
    [`'z', url, '[]'`, /row "z": .*JSON object/],
    [`'z', null, null`, /row "z": .*url/],
    [`'y', url, null`, /row "y": .*twice/],
    [`'home', url, null`, /row "home": .*already defined elsewhere/],
  ]) {
    await db.query(`insert into datasources select ${row} from datasources`);
    await expect(handle.reload()).rejects.toMatchObject(failure('datasource-invalid', message));
    await db.query(`delete from datasources where name <> 'y' or options is null`);
  }
  expect(await where(router, 'y')).toBe('b');
  expect(() => tableDataSources({ datasource: 'home', table: 'datasources; drop table note' })).toThrow('schema.name');
});

describe("a user's function", () => {
  test('it is followed, also when it writes a strategy inline, and its failure changes nothing', async () => {
    let answer = () => rig.datasources.a;
    const router = openRouter();
    const load = async () => ({
      value: { datasources: { x: answer() }, groups: { g: { members: ['x'], strategy: ([first]) => first.name } } },
    });
    await router.use({ name: 'vault', interval: 10, load });
    answer = () => rig.datasources.b;
    await eventually(() => where(router, 'g')).toBe('b');
    answer = () => JSON.parse('sealed');
    await eventually(() => complaints(router)).toHaveLength(1);
    expect(await where(router, 'g')).toBe('b');
  });

  test('a datasource that cannot be opened refuses the change under "fail", and is reported under "log"', async () => {
    const router = openRouter();
    await router.start();
    let datasource = rig.datasources.a;
    const handle = await router.use(() => ({ datasources: { x: datasource } }));
    datasource = { url: rig.urlOf('missing'), onOpenFailure: 'fail' };
    await expect(handle.reload()).rejects.toMatchObject(failure('datasource-unreachable'));
    expect(await where(router, 'x')).toBe('a');
    datasource = { url: rig.urlOf('missing') };
    await handle.reload();
    await eventually(() => router.health()).toMatchObject([{ name: 'x', status: 'sick' }]);
  });
});
