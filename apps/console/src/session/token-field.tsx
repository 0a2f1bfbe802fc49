import { Field } from '../ui/field.tsx';

/** People paste the whole link, or a header, as often as the bare token. */
export const tokenIn = (pasted: string) => pasted.replace(/^.*(#token=|bearer\s)/is, '').replace(/[\s"']/g, '');

/** The field `token`, for an operator's. */
export function TokenField({ fault }: { fault?: string }) {
  return (
    <Field label="Operator’s token" hint="It is kept until you close the console’s tabs." fault={fault}>
      {(control) => <input {...control} name="token" type="password" autoComplete="off" required autoFocus />}
    </Field>
  );
}
