import { useState } from 'react';
import { usePathPart } from '../routing/console-router.tsx';
import { Card, Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Json, Time } from '../ui/values.tsx';
import { EditValue } from './edit-value.tsx';
import { RemoveValue } from './remove-value.tsx';
import { SettingHistory } from './setting-history.tsx';
import { describeLayer, useSettings, type Setting, type SettingVersion } from './setting.ts';

export function SettingPage() {
  const name = usePathPart('name');
  const settings = useSettings();
  const setting = settings.data?.find((known) => known.name === name);
  // Kept here, so that the form stays when someone removes the value that it began with.
  const [editing, setEditing] = useState<{ current?: SettingVersion }>();
  return (
    <Page
      title={name}
      parent={{ href: '/settings', label: 'Settings' }}
      lead={setting?.description}
      actions={
        setting && (
          <button className="primary" onClick={() => setEditing({})}>
            Set a value
          </button>
        )
      }
    >
      {setting && editing && (
        <EditValue key={name} setting={setting} {...editing} onClose={() => setEditing(undefined)} />
      )}
      <Loaded from={settings}>
        {() =>
          setting ? (
            <div className="columns even">
              <div className="stack">
                {setting.values.map((current) => (
                  <LayerCard
                    key={describeLayer(current)}
                    setting={setting}
                    current={current}
                    onEdit={() => setEditing({ current })}
                  />
                ))}
                <Card title="Default" note="Applies where no value is set">
                  <Json label="Default value" value={setting.default} />
                </Card>
              </div>
              <SettingHistory setting={setting} />
            </div>
          ) : (
            <Empty title="No service declares this setting" />
          )
        }
      </Loaded>
    </Page>
  );
}

function LayerCard({ setting, current, onEdit }: { setting: Setting; current: SettingVersion; onEdit: () => void }) {
  const layer = describeLayer(current);
  const actions = (
    <>
      <button className="small" aria-label={`Edit the value for ${layer}`} onClick={onEdit}>
        Edit
      </button>
      <RemoveValue setting={setting} current={current} />
    </>
  );
  return (
    <Card title={`For ${layer}`} note={<Time at={current.changedAt} />} actions={actions}>
      <Json label={`Value for ${layer}`} value={current.value} />
    </Card>
  );
}
