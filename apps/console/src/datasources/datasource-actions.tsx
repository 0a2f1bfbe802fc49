import type { DataSource } from '../api/control.ts';
import { request } from '../api/request.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import { Footprint } from './footprint.tsx';

function UrlField() {
  return (
    <Field
      label="Connection URL"
      hint="As postgres://user:password@host:5432/postgres. It is tried first, stored encrypted and never shown again."
    >
      {(control) => <input {...control} name="url" type="password" autoComplete="off" required />}
    </Field>
  );
}

export function AddDataSource() {
  return (
    <Action
      label="Add datasource"
      look="primary"
      title="Add a PostgreSQL server"
      confirm="Add"
      run={async ({ name = '', url }) => {
        await request('POST', '/control/datasources', { body: { name: name.trim(), url } });
        return `${name} is added.`;
      }}
    >
      <p>To take tenants, it needs PostgreSQL 15 or later, and a role with CREATEROLE and CREATEDB.</p>
      <Field label="Name" hint="Up to 63 of a-z, 0-9, and inner hyphens or underscores.">
        {(control) => <input {...control} name="name" required spellCheck={false} />}
      </Field>
      <UrlField />
    </Action>
  );
}

export function DataSourceActions({ name, tenants }: DataSource) {
  const resource = path`/control/datasources/${name}`;
  return (
    <>
      <Action
        label="Change URL"
        name={`Change URL of ${name}`}
        look="small"
        title={`Change the URL of ${name}`}
        confirm="Change URL"
        run={({ url }) => request('PUT', resource, { body: { url } }).then(() => `The URL of ${name} is changed.`)}
      >
        <p>
          Use this for a new user, password or options. The server must stay the same.
          {tenants > 0 && ' Since it has tenants, the role needs CREATEROLE and CREATEDB.'}
        </p>
        <UrlField />
      </Action>
      <Action
        offered={tenants === 0}
        label="Remove"
        name={`Remove ${name}`}
        look="small"
        title={`Remove ${name}?`}
        confirm="Remove datasource"
        destructive
        run={() => request('DELETE', resource).then(() => `${name} is removed.`)}
      >
        <p>The services close their connections to it, and drop the old copies of tenants that have moved away.</p>
        <Footprint datasource={name} />
      </Action>
    </>
  );
}
