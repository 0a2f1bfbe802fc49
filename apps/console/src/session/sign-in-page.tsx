import { useEffect, useState } from 'react';
import { ApiError, request } from '../api/request.ts';
import logo from '../shell/logo.svg';
import { onSubmit } from '../ui/field.tsx';
import { Notice } from '../ui/states.tsx';
import { beginProviderSignIn, PROVIDER_AWAY, type Provider } from './provider-sign-in.ts';
import { signIn, useSession, type Ending } from './session.ts';
import { TokenField, tokenIn } from './token-field.tsx';

/** Not a query, since those are dropped with each change of the session, and so with each failed sign-in. */
function useProvider() {
  const [provider, setProvider] = useState<Provider & { problem?: string }>({});
  useEffect(() => {
    request<Provider>('GET', '/console/oidc').then(setProvider, (error: unknown) => {
      // A gateway of the first release answers with this page.
      if (error instanceof ApiError) setProvider({ problem: error.message });
    });
  }, []);
  return provider;
}

export function SignInPage() {
  const { endedBecause } = useSession();
  const provider = useProvider();
  // With a provider, the token may be one that was never in the field.
  const atField = endedBecause?.ofToken && !provider.issuer;
  return (
    <main className="sign-in">
      <title>Sign in · Leasehold</title>
      <form className="card padded stack" onSubmit={onSubmit(({ token = '' }) => signIn(tokenIn(token)))}>
        <img src={logo} alt="" width={40} height={40} />
        <h1>Sign in to Leasehold</h1>
        {endedBecause && !atField && <Refusal {...endedBecause} />}
        {provider.problem && <Refusal words={PROVIDER_AWAY} detail={provider.problem} />}
        {provider.issuer && (
          <button type="button" className="primary" onClick={() => void beginProviderSignIn(provider)}>
            Continue with {new URL(provider.issuer).hostname}
          </button>
        )}
        <p className="muted">
          Open the link that <code>npm start</code> printed, or paste an operator’s token.
        </p>
        <TokenField fault={atField ? endedBecause.words : undefined} />
        <button className={provider.issuer ? undefined : 'primary'}>Sign in</button>
      </form>
    </main>
  );
}

function Refusal({ words, detail }: Ending) {
  return (
    <Notice tone="bad">
      {words}
      {detail && <small>{detail}</small>}
    </Notice>
  );
}
