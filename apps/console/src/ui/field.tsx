import { useId, type ReactNode, type SubmitEvent } from 'react';
import { useFault } from './faults.ts';

export interface ControlProps {
  id: string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
}

interface FieldProps {
  label: string;
  hint?: ReactNode;
  /** Within a dialog, a fault that the API finds in the control's `name` shows by itself. */
  fault?: string;
  children: (control: ControlProps) => ReactNode;
}

export function Field({ label, hint, fault: given, children }: FieldProps) {
  const id = useId();
  const fault = useFault(id, label) ?? given;
  const note = fault ?? hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': note ? `${id}-note` : undefined, 'aria-invalid': fault !== undefined })}
      {note && (
        <small id={`${id}-note`} className={fault ? 'fault' : 'muted'} role={fault ? 'alert' : undefined}>
          {note}
        </small>
      )}
    </div>
  );
}

export type FormValues = Partial<Record<string, string>>;

/** Hands a form's values over by name. The browser never submits it, which would put them into the address. */
export function onSubmit(handle: (values: FormValues, form: HTMLFormElement) => void) {
  return (event: SubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    handle(Object.fromEntries(new FormData(event.currentTarget, event.submitter)) as FormValues, event.currentTarget);
  };
}

export function Options({ of }: { of: readonly string[] }) {
  return of.map((value) => <option key={value}>{value}</option>);
}
