import logo from '../shell/logo.svg';
import { Field, onSubmit } from '../ui/field.tsx';
import { Notice } from '../ui/states.tsx';
import { signIn, useSession } from './session.ts';

/** People paste the whole link, or a header, as often as the bare token. */
const tokenIn = (pasted: string) => pasted.replace(/^.*(#token=|bearer\s)/is, '').replace(/[\s"']/g, '');

export function SignInPage() {
  const { endedBecause } = useSession();
  return (
    <main className="sign-in">
      <title>Sign in · Leasehold</title>
      <form className="card padded stack" onSubmit={onSubmit(({ token = '' }) => signIn(tokenIn(token)))}>
        <img src={logo} alt="" width={40} height={40} />
        <h1>Sign in to Leasehold</h1>
        <p className="muted">
          Open the link that <code>npm start</code> printed, or paste an operator’s token.
        </p>
        {endedBecause && <Notice tone="bad">{endedBecause}</Notice>}
        <Field label="Operator’s token" hint="It is kept until you close the console’s tabs.">
          {(control) => <input {...control} name="token" type="password" autoComplete="off" required autoFocus />}
        </Field>
        <button className="primary">Sign in</button>
      </form>
    </main>
  );
}
