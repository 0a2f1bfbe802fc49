import { useMutation } from '@tanstack/react-query';
import { request } from '../api/request.ts';
import { path } from '../routing/url.ts';
import { Field, onSubmit } from '../ui/field.tsx';
import { Failure, Notice } from '../ui/states.tsx';
import type { Model } from './model.ts';
import type { Visit } from './visit.ts';

interface Props {
  tenant: string;
  models: Model[];
  /** The reason of a visit that has run out. */
  lapsedReason?: string;
  onEnter: (visit: Visit) => void;
}

export function EnterTenant({ tenant, models, lapsedReason, onEnter }: Props) {
  const entering = useMutation({
    async mutationFn(reason: string) {
      const body = { reason, roles: [...new Set(models.flatMap(({ roles }) => roles))] };
      const url = path`/control/tenants/${tenant}/access`;
      onEnter({ tenant, reason, ...(await request<Pick<Visit, 'token' | 'expiresAt'>>('POST', url, { body })) });
    },
  });
  return (
    <form
      className="card padded stack narrow"
      onSubmit={onSubmit(({ reason = '' }) => entering.isPending || entering.mutate(reason.trim()))}
    >
      <h2>You are about to see a customer’s data</h2>
      <p className="muted">
        Your name and your reason go into the audit log. Access lasts 15 minutes, and each row that you change carries
        your name.
      </p>
      {lapsedReason !== undefined && <Notice tone="info">Your access has run out. Enter again to go on.</Notice>}
      <Field label="Reason">
        {(control) => (
          <input {...control} name="reason" required pattern=".*\S.*" maxLength={500} defaultValue={lapsedReason} />
        )}
      </Field>
      {entering.error && <Failure error={entering.error} />}
      <div>
        <button className="primary" aria-busy={entering.isPending}>
          Enter {tenant}
        </button>
      </div>
    </form>
  );
}
