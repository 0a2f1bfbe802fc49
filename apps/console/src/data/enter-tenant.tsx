import { request } from '../api/request.ts';
import { path } from '../routing/url.ts';
import { claimsOf } from '../session/session.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FormValues } from '../ui/field.tsx';
import { FaultsContext } from '../ui/faults.ts';
import { Failure } from '../ui/states.tsx';
import { useSubmission } from '../ui/use-submission.ts';
import type { Catalog, Visit } from './visit.ts';

interface Props {
  tenant: string;
  catalog: Catalog;
  onEnter: (visit: Visit) => void;
}

async function enter({ tenant, catalog, onEnter }: Props, values: FormValues): Promise<string> {
  const reason = values.reason?.trim() ?? '';
  const body = { reason, roles: [...new Set([...catalog.models, ...catalog.webhooks].flatMap(({ roles }) => roles))] };
  const { token } = await request<{ token: string }>('POST', path`/control/tenants/${tenant}/access`, { body });
  // By the browser's clock, which may be far from the server's.
  const { iat = 0, exp = 0 } = claimsOf(token);
  onEnter({ tenant, reason, token, expiresAt: new Date(Date.now() + (exp - iat) * 1000).toISOString() });
  return `You are in ${tenant} again.`;
}

export function EnterTenant(props: Props) {
  const { form, faults, failure, isPending } = useSubmission((values) => enter(props, values));
  return (
    <form className="card padded stack narrow" {...form}>
      <h2>You are about to see a customer’s data</h2>
      <p className="muted">
        Your name and your reason go into the audit log. Access lasts 15 minutes, and each row that you change carries
        your name.
      </p>
      <FaultsContext value={faults}>
        <ReasonField />
      </FaultsContext>
      {failure && <Failure error={failure} />}
      <div>
        <button className="primary" aria-busy={isPending}>
          Enter {props.tenant}
        </button>
      </div>
    </form>
  );
}

/** Opens over whatever is on the page, a form included. */
export function EnterAgain({ reason, onClose, ...props }: Props & { reason: string; onClose: () => void }) {
  return (
    <Dialog
      title="Your access has run out"
      confirm={`Enter ${props.tenant}`}
      run={(values) => enter(props, values)}
      onClose={onClose}
    >
      <p>Enter again to go on. What you have typed is kept.</p>
      <ReasonField given={reason} />
    </Dialog>
  );
}

function ReasonField({ given }: { given?: string }) {
  return (
    <Field label="Reason">
      {(control) => <input {...control} name="reason" required maxLength={500} defaultValue={given} />}
    </Field>
  );
}
