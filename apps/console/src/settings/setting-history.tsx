import { request } from '../api/request.ts';
import { usePages, type Listing } from '../api/use-pages.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Card } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Status, Time } from '../ui/values.tsx';
import { CompareValues } from './compare-values.tsx';
import { describeLayer, valueIn, type Setting, type SettingVersion } from './setting.ts';

export function SettingHistory({ setting }: { setting: Setting }) {
  const history = usePages<SettingVersion>(path`/control/settings/${setting.name}/history`);
  const columns: Column<SettingVersion>[] = [
    {
      title: 'Version',
      cell: (past) => (
        <span className="row">
          {past.version} {isCurrent(setting, past) && <Status is="current" />}
        </span>
      ),
    },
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
    { title: 'Actions', kind: 'actions', cell: (past) => <RollBack setting={setting} past={past} history={history} /> },
  ];
  const empty = <Empty title="Never changed">Every change is kept here, and can be rolled back.</Empty>;
  return (
    <Card title="History">
      <PagedTable label="Versions" from={history} columns={columns} keyOf={({ version }) => version} empty={empty} />
    </Card>
  );
}

const isCurrent = (setting: Setting, past: SettingVersion) => valueIn(setting, past)?.version === past.version;

interface Props {
  setting: Setting;
  past: SettingVersion;
  history: Listing<SettingVersion>;
}

/** Goes back to an earlier version, or from the current one to what it replaced, which for a first change is nothing. */
function RollBack({ setting, past, history }: Props) {
  const { version } = past;
  const layer = describeLayer(past);
  const current = valueIn(setting, past);
  const rollBack = (before?: true) =>
    request('POST', path`/control/settings/${setting.name}/rollback`, { body: { version, before } });
  const replaced = history.data?.find(
    (other) => other.version < version && describeLayer(other) === layer && other.life === past.life,
  );
  const effect = <p>This changes the value for {layer} at once, as a new version.</p>;
  return (
    <>
      <Action
        offered={isCurrent(setting, past)}
        label="Roll back"
        name={`Roll back the change of version ${version}`}
        look="small"
        wide
        title={`Roll back the change of version ${version}?`}
        confirm="Roll back"
        run={() => rollBack(true).then(() => `The change of version ${version} is taken back.`)}
      >
        {effect}
        <CompareValues of={replaced || !history.more ? { Now: current, Afterwards: replaced } : { Now: current }} />
      </Action>
      <Action
        offered={!isCurrent(setting, past) && (!past.removed || current !== undefined)}
        label="Roll back to this"
        name={`Roll back to version ${version}`}
        look="small"
        wide
        title={`Roll back to version ${version}?`}
        confirm="Roll back"
        run={() => rollBack().then(() => `Version ${version} is in force again.`)}
      >
        {effect}
        <CompareValues of={{ Now: current, [`Version ${version}`]: past }} />
      </Action>
    </>
  );
}
