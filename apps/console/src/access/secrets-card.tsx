import { useState } from 'react';
import { request } from '../api/request.ts';
import { useApi } from '../api/use-api.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import type { FormValues } from '../ui/field.tsx';
import { Card } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Time } from '../ui/values.tsx';
import { given, GRANT_COLUMNS, GrantFields, grantOf, TextField, type Grant } from './grant-fields.tsx';
import { RevokeAction } from './revoke-action.tsx';
import { Secret } from './secret.tsx';

interface Row extends Grant {
  id: string;
  name?: string;
  email?: string;
  createdBy: string;
  expiresAt: string;
  lastUsedAt?: string | null;
}

const LAST_USE: Column<Row> = { title: 'Last used', cell: ({ lastUsedAt }) => lastUsedAt && <Time at={lastUsedAt} /> };

const KINDS = {
  invitations: { title: 'Invitations', noun: 'invitation', field: 'email', label: 'Email', usual: '7d', more: [] },
  'api-keys': { title: 'API keys', noun: 'API key', field: 'name', label: 'Name', usual: '366d', more: [LAST_USE] },
} as const;

/** A tenant's invitations or its API keys: each has roles, an expiry, and a secret that is shown once. */
export function SecretsCard({ tenant, kind }: { tenant: string; kind: keyof typeof KINDS }) {
  const { title, noun, field, label, usual, more } = KINDS[kind];
  const url = path`/control/tenants/${tenant}/${kind}`;
  const listing = useApi<{ items: Row[] }>(url);
  const [secret, setSecret] = useState<string>();

  async function create(values: FormValues): Promise<string> {
    const body = { [field]: values[field], ...grantOf(values), expiresIn: given(values.expiresIn) };
    const { key, token } = await request<{ key?: string; token?: string }>('POST', url, { body });
    setSecret(key ?? token);
    return `Made the ${noun}.`;
  }

  const columns: Column<Row>[] = [
    { title: label, cell: (row) => row[field] },
    ...GRANT_COLUMNS,
    { title: 'Made by', cell: ({ createdBy }) => createdBy },
    { title: 'Expires', cell: ({ expiresAt }) => <Time at={expiresAt} /> },
    ...more,
    {
      title: 'Actions',
      kind: 'actions',
      cell: (row) => (
        <RevokeAction what={row[field] ?? noun} run={() => request('DELETE', url + path`/${row.id}`)}>
          The {noun} stops working. This cannot be undone.
        </RevokeAction>
      ),
    },
  ];
  const add = (
    <Action label={`New ${noun}`} title={`New ${noun}`} confirm={`Create ${noun}`} run={create}>
      <TextField label={label} name={field} required />
      <GrantFields />
      <TextField label="Expires in" name="expiresIn" hint="With a unit, such as 12h or 30d." value={usual} />
    </Action>
  );
  return (
    <Card title={title} actions={add}>
      <Secret label={`The new ${noun}`} text={secret} onDone={() => setSecret(undefined)} />
      <Loaded from={listing}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title={`No ${noun}s`} />
          ) : (
            <Table label={title} rows={items} columns={columns} keyOf={({ id }) => id} />
          )
        }
      </Loaded>
    </Card>
  );
}
