import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import { expect, onTestFinished, test } from 'vitest';
import { diffModels } from '../src/schema/ddl/diff-models.ts';
import { modelEntities } from '../src/schema/ddl/model-entities.ts';
import { resolveRenames } from '../src/schema/ddl/renames.ts';
import { EMPTY_MODEL } from '../src/schema/ddl/schema-model.ts';
import { startOrm } from '../src/schema/ddl/start-orm.ts';
import { runSql, sqlMigration } from './support/helpers.ts';

const TENANT = { name: 'tenant_id', type: 'text' } as const;

test('recorded rows follow their table through generated migrations, in every placement', async () => {
  const migrations = [];
  let model = EMPTY_MODEL;
  async function generate(options, renames = {}) {
    const entities = [tenantEntity(options)];
    const orm = await startOrm({ entities });
    const next = modelEntities(orm, TENANT);
    const change = diffModels(orm, model, next, TENANT, await resolveRenames(model, next, { renames }));
    await orm.close();
    model = next;
    migrations.push(sqlMigration(`step-${migrations.length}`, change.placement.join('\n')));
    return { entities, migrations: [...migrations], warnings: change.warnings.join(' ') };
  }
  const text = () => p.text().nullable();

  const properties = { text: text(), size: text(), pin: text(), spare: text() };
  const { warnings: _none, ...first } = await generate({ name: 'Note', properties, history: true });
  const app = await createTestTenancy({ ...first, tenants: { a: 'column', b: 'schema' } });
  onTestFinished(() => app.close());
  let { tenancy } = app;
  async function migrate(options, renames?) {
    const { warnings, ...next } = await generate(options, renames);
    ({ tenancy } = await app.open(next));
    await tenancy.migrate();
    expect((await tenancy.audit()).filter(({ severity }) => severity === 'error')).toEqual([]);
    return warnings;
  }
  const inBoth = (sql: string) => Promise.all(['a', 'b'].map((id) => withTenant(id, () => app.tenancy.db.query(sql))));
  const recorded = () =>
    runSql(app.adminUrl, 'select table_name, old_row, new_row from leasehold.changes order by tenant_id, at');
  await inBoth(`insert into note (text, size, pin, spare) values ('x', 'large', 'hush', 'gone')`);
  await inBoth(`update note set size = '5'`);

  const memo = { name: 'Memo', properties: { body: text(), size: p.integer().nullable(), pin: text() } };
  const warnings = await migrate({ ...memo, history: { omit: ['pin'] } }, { note: 'memo', 'memo.text': 'body' });
  expect(warnings).toContain('It loses the values of "spare", "pin"');
  await inBoth(`update memo set size = 6`);
  const each = [
    { table_name: 'memo', old_row: null, new_row: { body: 'x', size: null } },
    { table_name: 'memo', old_row: { body: 'x' }, new_row: { size: 5 } },
    { table_name: 'memo', old_row: { size: 5 }, new_row: { size: 6 } },
  ];
  expect(await recorded()).toMatchObject([...each, ...each]);
  expect(JSON.stringify(await recorded())).not.toMatch(/hush|gone|"text"/);

  // An archive gets what later migrations did to its rows, and the record of it.
  const folder = mkdtempSync(join(tmpdir(), 'history-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await tenancy.archives.export('a', join(folder, 'archive'));
  migrations.push(sqlMigration(`step-${migrations.length}`, 'update memo set size = 8'));
  expect(await migrate({ ...memo, history: { omit: ['pin'], retention: '1d' }, comment: 'Memos.' })).toBe('');
  await tenancy.archives.import(join(folder, 'archive'), { replace: true });
  const later = [...each, { old_row: { size: 6 }, new_row: { size: 8 } }];
  expect(await recorded()).toMatchObject([...later, ...later]);

  expect(await migrate(memo)).toContain('The history of "memo" is deleted.');
  await inBoth(`update memo set size = 7`);
  expect(await recorded()).toEqual([]);
}, 120_000);
