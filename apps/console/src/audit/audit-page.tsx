import { useList } from '../api/control.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { Options } from '../ui/field.tsx';
import { TextFilter } from '../ui/filters.tsx';
import { Icon } from '../ui/icon.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { AuditTable } from './audit-table.tsx';

export function AuditPage() {
  const [{ target, actor, action, tenant, from, to }] = useQueryString();
  const filter = {
    who: actor?.trim(),
    search: target?.trim(),
    tenant: tenant?.trim(),
    action,
    from: startOfDay(from),
    to: startOfDay(to, 1),
  };
  const isFiltered = Object.values(filter).some(Boolean);
  return (
    <Page title="Audit log" lead="What operators did, and what was refused to them, newest first.">
      <div className="card">
        <div className="toolbar">
          <TextFilter name="actor" label="Who" />
          <TextFilter name="target" label="Target or details" />
          <TextFilter name="tenant" label="Tenant’s id" />
          <DayFilter name="from" label="From" />
          <DayFilter name="to" label="To" />
          <ActionFilter />
        </div>
        <AuditTable filter={filter} empty={<Empty title={isFiltered ? 'No entry matches' : 'No entries'} />} />
      </div>
    </Page>
  );
}

/** In the operator's time zone, as the table's times are. Other text is passed on, for control to judge. */
function startOfDay(day: string | undefined, daysLater = 0): string | undefined {
  const start = new Date(`${day}T00:00`);
  start.setDate(start.getDate() + daysLater);
  return start.getFullYear() > 1 ? start.toISOString() : day;
}

function DayFilter({ name, label }: { name: string; label: string }) {
  const [{ [name]: day = '' }, change] = useQueryString();
  return (
    <label className="choice">
      <span>{label}</span>
      <input type="date" max="9998-12-31" value={day} onChange={({ target }) => change({ [name]: target.value })} />
    </label>
  );
}

function ActionFilter() {
  const [{ action = '' }, change] = useQueryString();
  const known = useList<string>('/control/audit/actions').data ?? [];
  const chosen = action.split(',').filter(Boolean);
  const choose = (actions: string[]) => change({ action: actions.join() });
  return (
    <>
      <label className="choice">
        <span>Action</span>
        <select aria-label="Action" value="" onChange={({ target }) => choose([...chosen, target.value])}>
          <option value="">{chosen.length > 0 ? 'one more' : 'any'}</option>
          <Options of={known.filter((name) => !chosen.includes(name))} />
        </select>
      </label>
      {chosen.map((name) => (
        <span key={name} className="chip">
          {name}
          <button
            className="quiet small"
            aria-label={`Remove the filter ${name}`}
            onClick={() => choose(chosen.filter((other) => other !== name))}
          >
            <Icon name="close" />
          </button>
        </span>
      ))}
    </>
  );
}
