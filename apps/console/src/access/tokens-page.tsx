import { useState } from 'react';
import { request } from '../api/request.ts';
import { Action } from '../ui/dialog.tsx';
import type { FormValues } from '../ui/field.tsx';
import { Page } from '../ui/page.tsx';
import { given, TextField } from './grant-fields.tsx';
import { Secret } from './secret.tsx';
import { TokenTable } from './token-table.tsx';

async function revoke(values: FormValues): Promise<string> {
  const body = Object.fromEntries(Object.entries(values).map(([name, text]) => [name, given(text)]));
  await request('POST', '/control/revocations', { body });
  return 'Revoked.';
}

export function TokensPage() {
  const [secret, setSecret] = useState<string>();

  async function create({ subject, expiresIn }: FormValues): Promise<string> {
    const body = { subject: given(subject), expiresIn: given(expiresIn) };
    setSecret((await request<{ token: string }>('POST', '/control/provisioners', { body })).token);
    return `Made a token for ${body.subject}.`;
  }

  const actions = (
    <>
      <Action
        label="Revoke another"
        title="Revoke a token that is not listed"
        confirm="Revoke"
        destructive
        run={revoke}
      >
        <TextField label="Token or API key" name="token" hint="Paste it, or name a subject below." />
        <TextField
          label="Subject"
          name="subject"
          hint="Revokes all its tokens. If they are yours, you are signed out."
        />
        <TextField
          label="Tenant"
          name="tenant"
          hint="The subject's. Leave it empty for an operator or a provisioner."
        />
        <TextField label="Reason" name="reason" />
      </Action>
      <Action label="New provisioner" look="primary" title="New provisioner" confirm="Create token" run={create}>
        <p>Its token can create tenants and read those, and nothing else. Give it to your sign-up.</p>
        <TextField label="Name" name="subject" required />
        <TextField label="Expires in" name="expiresIn" hint="With a unit, such as 12h or 30d." value="366d" />
      </Action>
    </>
  );
  return (
    <Page title="Tokens" lead="Those that control has signed for operators, and that still work." actions={actions}>
      <div className="card">
        <Secret label="The new token" text={secret} onDone={() => setSecret(undefined)} />
        <TokenTable />
      </div>
    </Page>
  );
}
