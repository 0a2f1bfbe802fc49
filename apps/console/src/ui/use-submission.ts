import { useRef, useState, type ChangeEvent, type KeyboardEvent, type MouseEvent } from 'react';
import { placeFaults, type Faults } from './faults.ts';
import { onSubmit, type FormValues } from './field.tsx';

interface Outcome {
  faults: Faults;
  /** A failure that no field accounts for. */
  failure?: Error;
}

const NO_OUTCOME: Outcome = { faults: new Map() };

/** Sends a form once at a time, and puts what is refused beside its fields. Spread `form` on the element. */
export function useSubmission(run: (values: FormValues) => Promise<unknown>) {
  // State would change only with the next render, which a second submit can come before.
  const isSending = useRef(false);
  const [isPending, setPending] = useState(false);
  const [outcome, setOutcome] = useState(NO_OUTCOME);

  async function send(values: FormValues, element: HTMLFormElement): Promise<void> {
    if (isSending.current) return;
    isSending.current = true;
    setPending(true);
    setOutcome(NO_OUTCOME);
    try {
      await run(values);
    } catch (error) {
      const { faults, isComplete } = placeFaults(error as Error, element);
      setOutcome({ faults, failure: isComplete ? undefined : (error as Error) });
      const [first = ''] = faults.keys();
      document.getElementById(first)?.focus();
    } finally {
      isSending.current = false;
      setPending(false);
    }
  }

  const form = {
    onSubmit: onSubmit((values, element) => void send(values, element)),
    /** The first click of two may have had its answer already. */
    onClickCapture(event: MouseEvent) {
      const button = (event.target as Element).closest('button');
      if (event.detail > 1 && button?.type === 'submit') event.preventDefault();
    },
    /** Such a field only narrows the choices of another. */
    onKeyDown(event: KeyboardEvent) {
      if (event.key === 'Enter' && (event.target as Element).matches('[type=search]')) event.preventDefault();
    },
    onChange({ target }: ChangeEvent<HTMLFormElement>) {
      const others = [...outcome.faults].filter(([id]) => !document.getElementById(id)?.contains(target));
      if (others.length < outcome.faults.size) setOutcome({ ...outcome, faults: new Map(others) });
    },
  };
  return { form, isPending, ...outcome };
}
