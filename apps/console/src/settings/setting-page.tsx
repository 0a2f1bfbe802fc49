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
  return (
    <Page
      title={name}
      parent={{ href: '/settings', label: 'Settings' }}
      lead={setting?.description}
      actions={setting && <EditValue setting={setting} />}
    >
      <Loaded from={settings}>
        {() =>
          setting ? (
            <div className="columns even">
              <div className="stack">
                {setting.values.map((current) => (
                  <LayerCard key={describeLayer(current)} setting={setting} current={current} />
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

function LayerCard({ setting, current }: { setting: Setting; current: SettingVersion }) {
  const layer = describeLayer(current);
  const actions = (
    <>
      <EditValue setting={setting} current={current} />
      <RemoveValue setting={setting} current={current} />
    </>
  );
  return (
    <Card title={`For ${layer}`} note={<Time at={current.changedAt} />} actions={actions}>
      <Json label={`Value for ${layer}`} value={current.value} />
    </Card>
  );
}
