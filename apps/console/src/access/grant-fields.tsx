import { Field, type FormValues } from '../ui/field.tsx';
import { parseJson } from '../ui/parse-json.ts';
import type { Column } from '../ui/table.tsx';

export interface Grant {
  roles: string[];
  attributes: Record<string, unknown>;
}

const textOf = ({ attributes }: Grant) => (Object.keys(attributes).length > 0 ? JSON.stringify(attributes) : undefined);

export const GRANT_COLUMNS: Column<Grant>[] = [
  { title: 'Roles', cell: ({ roles }) => roles.join(', ') || undefined },
  { title: 'Attributes', kind: 'prose', cell: (grant) => textOf(grant) && <code>{textOf(grant)}</code> },
];

/** A grant as its fields hold it. */
export const grantTexts = (grant: Grant) => ({ roles: grant.roles.join(', '), attributes: textOf(grant) ?? '' });

export function GrantFields({ grant }: { grant?: Grant }) {
  return (
    <>
      <Field label="Roles" hint="With commas between them. You may give any, also those that the tenant cannot.">
        {(control) => <input {...control} name="roles" defaultValue={grant?.roles.join(', ')} spellCheck={false} />}
      </Field>
      <Field label="Attributes" hint="A small JSON object that row rules read.">
        {(control) => (
          <textarea {...control} name="attributes" defaultValue={grant && textOf(grant)} spellCheck={false} />
        )}
      </Field>
    </>
  );
}

export function grantOf({ roles = '', attributes = '' }: FormValues) {
  const names = roles.split(',').map((role) => role.trim());
  return { roles: names.filter(Boolean), attributes: parseJson(attributes.trim() || '{}', 'attributes') };
}

export function TextField({ label, name, hint, required, value }: TextProps) {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input {...control} name={name} required={required} defaultValue={value ?? ''} spellCheck={false} />
      )}
    </Field>
  );
}

interface TextProps {
  label: string;
  name: string;
  hint?: string;
  required?: boolean;
  value?: string | null;
}

/** A field that was left empty is not sent. */
export const given = (text: string | undefined) => text?.trim() || undefined;
