import { useState } from 'react';
import { problemOf, request } from '../api/request.ts';
import { path, withQuery } from '../routing/url.ts';
import { Dialog } from '../ui/dialog.tsx';
import { CompareValues } from './compare-values.tsx';
import { describeLayer, layerOf, readSetting, valueIn, type Setting, type SettingVersion } from './setting.ts';

/** Removes the version that was shown when the dialog opened, and no later one unseen. */
export function RemoveValue({ setting, current }: { setting: Setting; current: SettingVersion }) {
  const [open, setOpen] = useState<{ seen: SettingVersion | undefined; before?: SettingVersion }>();
  const layer = describeLayer(current);

  async function remove(): Promise<string> {
    const query = { ...layerOf(current), version: open?.seen?.version };
    try {
      await request('DELETE', withQuery(path`/control/settings/${setting.name}`, query));
    } catch (error) {
      if (problemOf(error)?.code !== 'setting-version-stale') throw error;
      setOpen({ seen: valueIn(await readSetting(setting), current), before: open?.seen });
      throw new Error('Someone changed this value meanwhile, so it was not removed.', { cause: error });
    }
    return 'The value is removed.';
  }

  return (
    <>
      <button
        className="small destructive"
        aria-label={`Remove the value for ${layer}`}
        onClick={() => setOpen({ seen: current })}
      >
        Remove
      </button>
      {open && (
        <Dialog
          title={`Remove the value for ${layer}?`}
          confirm="Remove value"
          destructive
          run={remove}
          onClose={() => setOpen(undefined)}
        >
          <p>The next less specific value, or the default, applies at once. The history can bring this one back.</p>
          {open.before && <CompareValues of={{ Was: open.before, 'Is now': open.seen }} />}
        </Dialog>
      )}
    </>
  );
}
