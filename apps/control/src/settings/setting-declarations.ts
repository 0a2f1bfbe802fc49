import { compileSchema, suggest } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import type { controlProtocol } from 'leasehold/service';
import type { Static } from 'typebox';
import { controlError } from '../errors.ts';
import { valueError } from './value-error.ts';

type Declared = Static<typeof controlProtocol.Registration>['settings'][number];
export type Declaration = Declared & { service: string };

/** What services have said of their settings when they registered. */
export class SettingDeclarations {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Stored values stay, so that an older instance, during a rolling upgrade, loses none. */
  async replace(service: string, settings: readonly Declared[]): Promise<void> {
    await this.#db.batch([
      { sql: 'delete from control.setting_declarations where service = $1', values: [service] },
      ...settings.map(({ name, description, schema, default: value }) => ({
        sql: 'insert into control.setting_declarations values ($1, $2, $3, $4, $5)',
        values: [name, service, description, JSON.stringify(schema), JSON.stringify(value)],
      })),
    ]);
  }

  async all(): Promise<Declaration[]> {
    const { rows } = await this.#db.query<Declaration>(
      `select name, service, description, schema, default_value as default
       from control.setting_declarations order by name, service`,
    );
    return rows;
  }

  /** The declarations that a value would reach; at least one. */
  async of(name: string, service?: string): Promise<Declaration[]> {
    const reached = (await this.all()).filter((declared) => service === undefined || declared.service === service);
    const declarations = reached.filter((declared) => declared.name === name);
    if (declarations.length > 0) return declarations;
    const who = service === undefined ? 'No service declares a' : `The service "${service}" declares no`;
    const hint =
      suggest(name, new Set(reached.map((declared) => declared.name))) || ' List the settings to see their names.';
    throw controlError('setting-not-found', `${who} setting "${name}".${hint}`);
  }

  /** A value must fit every service that it reaches. */
  async check(name: string, service: string | undefined, value: unknown): Promise<void> {
    for (const declaration of await this.of(name, service)) {
      const issues = compileSchema(declaration.schema).issues(value);
      if (issues.length === 0) continue;
      const lead = `The value does not fit "${name}" as ${declaration.service} declares it`;
      throw valueError('setting-value-invalid', lead, issues);
    }
  }
}
