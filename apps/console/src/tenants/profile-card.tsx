import { useState } from 'react';
import type { Tenant } from '../api/control.ts';
import { request } from '../api/request.ts';
import { path } from '../routing/url.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FormValues } from '../ui/field.tsx';
import { Card, Facts } from '../ui/page.tsx';
import { parseJson } from '../ui/parse-json.ts';

const NONE = <span className="muted">None</span>;

export function ProfileCard({ tenant, isCurrent }: { tenant: Tenant; isCurrent: boolean }) {
  // The tenant as it was when the dialog opened, while the page goes on reading.
  const [edited, setEdited] = useState<Tenant>();
  const { name, plan, externalId, domains, metadata } = textsOf(tenant);
  const edit = isCurrent && tenant.status !== 'deleting' && tenant.status !== 'restoring' && (
    <button onClick={() => setEdited(tenant)}>Edit profile</button>
  );
  return (
    <Card title="Profile" actions={edit}>
      <Facts
        of={{
          Name: name || NONE,
          Plan: plan || NONE,
          'External id': externalId ? <code>{externalId}</code> : NONE,
          Domains: domains || NONE,
          Metadata: metadata ? <code>{metadata}</code> : NONE,
        }}
      />
      {edited && <EditProfile tenant={edited} onClose={() => setEdited(undefined)} />}
    </Card>
  );
}

function EditProfile({ tenant, onClose }: { tenant: Tenant; onClose: () => void }) {
  const before: FormValues = textsOf(tenant);

  /** Only what was edited is sent, so that a plan which billing has changed meanwhile stays. */
  async function save(values: FormValues): Promise<string> {
    const edits = Object.entries(values).filter(([field, text]) => text !== before[field]);
    const { domains, metadata, ...texts }: FormValues = Object.fromEntries(edits);
    const body = {
      ...texts,
      domains: domains?.split(/[\s,;]+/).filter(Boolean),
      metadata: metadata === undefined ? undefined : parseJson(metadata.trim() || '{}', 'metadata'),
    };
    await request('PATCH', path`/control/tenants/${tenant.id}`, { body });
    return `Saved the profile of ${tenant.id}.`;
  }

  return (
    <Dialog title={`Profile of ${tenant.id}`} confirm="Save profile" run={save} onClose={onClose}>
      <ProfileFields values={before} />
      <Field label="Domains" hint="Such as shop.example.com, with commas between them.">
        {(control) => <input {...control} name="domains" defaultValue={before.domains} spellCheck={false} />}
      </Field>
      <Field label="Metadata" hint="A small JSON object that every service can read. Keep secrets out of it.">
        {(control) => <textarea {...control} name="metadata" defaultValue={before.metadata} spellCheck={false} />}
      </Field>
    </Dialog>
  );
}

export function ProfileFields({ values = {} }: { values?: FormValues }) {
  return (
    <>
      <Field label="Name">{(control) => <input {...control} name="name" defaultValue={values.name} />}</Field>
      <Field label="Plan">{(control) => <input {...control} name="plan" defaultValue={values.plan} />}</Field>
      <Field label="External id" hint="What your identity provider calls it, such as org_2NfX9.">
        {(control) => <input {...control} name="externalId" defaultValue={values.externalId} spellCheck={false} />}
      </Field>
    </>
  );
}

/** A control of the first release sends no profile. */
function textsOf({ name, plan, externalId, domains = [], metadata = {} }: Partial<Tenant>) {
  return {
    name: name ?? '',
    plan: plan ?? '',
    externalId: externalId ?? '',
    domains: domains.join(', '),
    metadata: Object.keys(metadata).length > 0 ? JSON.stringify(metadata) : '',
  };
}
