import { useQueryString } from '../routing/use-query-string.ts';
import { TextFilter } from '../ui/filters.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { AuditTable } from './audit-table.tsx';

export function AuditPage() {
  const [{ target, actor, action }] = useQueryString();
  return (
    <Page title="Audit log" lead="What operators did, newest first.">
      <div className="card">
        <div className="toolbar">
          <TextFilter name="actor" label="Who" />
          <TextFilter name="action" label="Action, as tenant.create" />
          <TextFilter name="target" label="Target, as tenant/acme" />
        </div>
        <AuditTable
          filter={{ target: target?.trim(), actor: actor?.trim(), action: action?.trim() }}
          empty={
            <Empty title="No entries">{(target ?? actor ?? action) && 'Each filter must be given in full.'}</Empty>
          }
        />
      </div>
    </Page>
  );
}
