import { useEffect } from 'react';
import { Dialog } from '../ui/dialog.tsx';
import { fieldError } from '../ui/faults.ts';
import type { FormValues } from '../ui/field.tsx';
import { askOtherTabs, isToken, leaveLapsed, NO_TOKEN, resume, type Ending } from './session.ts';
import { TokenField, tokenIn } from './token-field.tsx';

/** Takes the place of the sign-in page while a form is open, which that page would throw away. */
export function SignInAgain({ because }: { because: Ending }) {
  useEffect(() => {
    addEventListener('focus', askOtherTabs);
    return () => removeEventListener('focus', askOtherTabs);
  }, []);

  async function run({ token = '' }: FormValues): Promise<string> {
    if (!isToken(tokenIn(token))) throw fieldError('token', NO_TOKEN);
    resume(tokenIn(token));
    return 'You can go on.';
  }
  return (
    <Dialog title="Sign in again" confirm="Sign in" run={run} onClose={leaveLapsed}>
      <p>
        {because.words} Paste one, or{' '}
        <a href="/console/" target="_blank">
          sign in in a new tab
        </a>{' '}
        and come back. What you have typed is kept, unless you cancel.
      </p>
      <TokenField />
    </Dialog>
  );
}
