import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useId, useRef, useState, type ReactNode } from 'react';
import { FaultsContext } from './faults.ts';
import { Field, type FormValues } from './field.tsx';
import { Failure } from './states.tsx';
import { toast } from './toasts.tsx';
import { useSubmission } from './use-submission.ts';

interface DialogProps {
  title: string;
  /** The words on the button that goes ahead. A dialog without them only shows something. */
  confirm?: string;
  destructive?: boolean;
  /** What must be typed first, for an action that cannot be undone and loses much. */
  typed?: string;
  wide?: boolean;
  /** Resolves to the words that report its success. With none, the dialog stays open. */
  run: (values: FormValues) => Promise<string | undefined>;
  onClose: () => void;
  children: ReactNode;
}

/** A modal form around one request. It stays open on a failure, with the cause and all that was typed. */
export function Dialog({ title, confirm, destructive, typed, wide, run, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const client = useQueryClient();
  const [proof, setProof] = useState('');
  const { form, faults, failure, isPending } = useSubmission(async (values) => {
    try {
      const done = await run(values);
      if (done === undefined) return;
      toast(done);
      dialog.current?.close();
    } finally {
      void client.invalidateQueries();
    }
  });
  useEffect(() => dialog.current?.showModal(), []);

  return (
    <dialog
      ref={dialog}
      className={wide ? 'wide' : undefined}
      aria-labelledby={titleId}
      onClose={onClose}
      onCancel={(event) => isPending && event.preventDefault()}
    >
      <form autoComplete="off" {...form}>
        <h2 id={titleId}>{title}</h2>
        <div className="dialog-body stack">
          <FaultsContext value={faults}>{children}</FaultsContext>
          {typed !== undefined && (
            <Field label={`Type ${typed} to confirm`}>
              {(control) => <input {...control} value={proof} onChange={({ target }) => setProof(target.value)} />}
            </Field>
          )}
        </div>
        {failure && <Failure error={failure} />}
        <div className="dialog-foot">
          <button type="button" disabled={isPending} onClick={() => dialog.current?.close()}>
            {confirm ? 'Cancel' : 'Close'}
          </button>
          {confirm && (
            <button
              className={destructive ? 'primary destructive' : 'primary'}
              disabled={typed !== undefined && proof.trim() !== typed}
              aria-busy={isPending}
            >
              {confirm}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}

interface ActionProps extends Omit<DialogProps, 'onClose'> {
  label: ReactNode;
  /** The button's full name, where rows of a table have the same label. */
  name?: string;
  look?: string;
  /** An open dialog stays even when its action is no longer offered, so that it never vanishes under the hand. */
  offered?: boolean;
}

/** A button that asks first. */
export function Action({ label, name, look = '', offered = true, ...dialog }: ActionProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      {offered && (
        <button
          className={dialog.destructive ? `${look} destructive` : look}
          aria-label={name}
          onClick={() => setOpen(true)}
        >
          {label}
        </button>
      )}
      {isOpen && <Dialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}
