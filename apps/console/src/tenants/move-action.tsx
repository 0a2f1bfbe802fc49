import { useDataSources, type Tenant } from '../api/control.ts';
import { request } from '../api/request.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { PlacementFields } from './placement-fields.tsx';

interface Props {
  tenant: Pick<Tenant, 'id' | 'isolation' | 'datasource' | 'status'> & Partial<Pick<Tenant, 'failure'>>;
  offered?: boolean;
  inRow?: boolean;
}

export function MoveAction({ tenant, offered = true, inRow }: Props) {
  const { id, status, datasource, failure } = tenant;
  const isSick = useDataSources().data?.some(({ name, status }) => name === datasource && status === 'sick');
  return (
    <Action
      offered={offered && !isSick && (status === 'active' || status === 'suspended')}
      label="Move"
      {...(inRow && { look: 'small', name: `Move ${id}` })}
      title={`Move ${id}`}
      confirm="Start the move"
      run={(body) => request('POST', path`/control/tenants/${id}/move`, { body }).then(() => `Moving ${id}.`)}
    >
      <p>The tenant keeps working while its data is copied. Its writes pause briefly for the switch.</p>
      {/* After a switch that failed in one service, moving to where control has the tenant brings the others back. */}
      <PlacementFields current={tenant} mayStay={failure?.includes('Move it again')} />
    </Action>
  );
}
