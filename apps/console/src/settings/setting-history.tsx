import { request } from '../api/request.ts';
import { usePages } from '../api/use-pages.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Card } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Json, Status, Time } from '../ui/values.tsx';
import { describeLayer, type Setting, type SettingVersion } from './setting.ts';

export function SettingHistory({ setting }: { setting: Setting }) {
  const history = usePages<SettingVersion>(path`/control/settings/${setting.name}/history`);
  const columns: Column<SettingVersion>[] = [
    { title: 'Version', cell: ({ version }) => version },
    {
      title: 'Change',
      kind: 'prose',
      cell: (past) => (
        <>
          {past.removed ? 'Removed' : 'Set'} for {describeLayer(past)}
          <small className="muted">
            {past.changedBy}, <Time at={past.changedAt} />
          </small>
        </>
      ),
    },
    { title: 'Actions', kind: 'actions', cell: (past) => <RollBack setting={setting} past={past} /> },
  ];
  const empty = <Empty title="Never changed">Every change is kept here, and can be rolled back.</Empty>;
  return (
    <Card title="History">
      <PagedTable label="Versions" from={history} columns={columns} keyOf={({ version }) => version} empty={empty} />
    </Card>
  );
}

function RollBack({ setting, past }: { setting: Setting; past: SettingVersion }) {
  const { version } = past;
  const layer = describeLayer(past);
  const current = setting.values.find((value) => describeLayer(value) === layer);
  if (current?.version === version) return <Status is="current" />;
  return (
    <Action
      offered={!past.removed || current !== undefined}
      label="Roll back"
      name={`Roll back to version ${version}`}
      look="small"
      wide
      title={`Roll back to version ${version}?`}
      confirm="Roll back"
      run={async () => {
        await request('POST', path`/control/settings/${setting.name}/rollback`, { body: { version } });
        return `Version ${version} is in force again.`;
      }}
    >
      <p>This changes the value for {layer} at once, as a new version.</p>
      <div className="form-grid pairs">
        <Side title="Now" of={current} />
        <Side title={`Version ${version}`} of={past} />
      </div>
    </Action>
  );
}

function Side({ title, of }: { title: string; of: SettingVersion | undefined }) {
  return (
    <div className="field">
      <h3>{title}</h3>
      {of && !of.removed ? <Json label={title} value={of.value} /> : <p className="muted">No value</p>}
    </div>
  );
}
