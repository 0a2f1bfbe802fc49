import { useState } from 'react';
import { problemOf, request } from '../api/request.ts';
import { path, withQuery } from '../routing/url.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, Options } from '../ui/field.tsx';
import { CompareValues } from './compare-values.tsx';
import { useValueInForce } from './in-force.ts';
import {
  describeLayer,
  layerOf,
  readSetting,
  valueIn,
  type Layer,
  type Setting,
  type SettingVersion,
} from './setting.ts';
import { ValueEditor, valueOf, type Draft } from './value-editor.tsx';

interface Props {
  setting: Setting;
  /** The value to edit. Without one, the operator also chooses whom the new value is for. */
  current?: SettingVersion;
  onClose: () => void;
}

const EVERYONE: Layer = { service: null, profile: null, plan: null, tenant: null };

/** The form for one layer's value. */
export function EditValue({ setting, current, onClose }: Props) {
  // Held from the opening on: if polling moved it forward, saving would overwrite a change that was never seen.
  const [{ seen, before }, see] = useState<{ seen: Setting; before?: Setting }>({ seen: setting });
  const [layer, setLayer] = useState<Layer>(current ?? EVERYONE);
  const [edited, setEdited] = useState<Draft>();
  const own = valueIn(seen, layer);
  const { inForce, isLoading } = useValueInForce(seen, layer);
  const start = own ?? inForce;
  const draft = edited ?? { value: start ? start.value : seen.default };

  async function save(): Promise<string> {
    if (isLoading && !edited && !own) throw new Error('The value in force is still being read. Try again.');
    const body = { value: valueOf(draft, seen.schema), version: own?.version ?? 0 };
    try {
      await request('PUT', withQuery(path`/control/settings/${seen.name}`, layerOf(layer)), { body });
    } catch (error) {
      if (problemOf(error)?.code !== 'setting-version-stale') throw error;
      setEdited(draft);
      see({ seen: await readSetting(seen), before: seen });
      const message = 'Someone changed this value meanwhile, so nothing was saved. Saving again replaces theirs.';
      throw new Error(message, { cause: error });
    }
    return `${seen.name} is saved.`;
  }

  const title = current ? `${seen.name}, for ${describeLayer(layer)}` : `Set ${seen.name}`;
  const origin = start ? `the value for ${describeLayer(start)}` : 'the default';
  return (
    <Dialog title={title} confirm={before ? 'Save again' : 'Save'} wide run={save} onClose={onClose}>
      {before && <CompareValues of={{ Was: valueIn(before, layer), 'Is now': own }} />}
      {!current && (
        <>
          <LayerFields services={seen.services} onChange={(part) => setLayer({ ...layer, ...part })} />
          <p role="status">{own ? `This replaces ${origin}.` : `In force for them now is ${origin}.`}</p>
        </>
      )}
      <fieldset className="stack" disabled={isLoading && !edited && !own}>
        <ValueEditor schema={seen.schema} draft={draft} onChange={setEdited} />
      </fieldset>
    </Dialog>
  );
}

function LayerFields({ services, onChange }: { services: string[]; onChange: (part: Partial<Layer>) => void }) {
  const input = (name: keyof Layer, tidy = (text: string) => text) => ({
    name,
    onChange: ({ target }: { target: { value: string } }) => onChange({ [name]: tidy(target.value.trim()) || null }),
  });
  return (
    <div className="form-grid">
      <Field label="For service">
        {(control) => (
          <select {...control} {...input('service')}>
            <option value="">all</option>
            <Options of={services} />
          </select>
        )}
      </Field>
      <Field label="For profile">{(control) => <input {...control} {...input('profile')} placeholder="all" />}</Field>
      <Field label="For plan">{(control) => <input {...control} {...input('plan')} placeholder="all" />}</Field>
      <Field label="For tenant">
        {(control) => <input {...control} {...input('tenant', (id) => id.toLowerCase())} placeholder="all" />}
      </Field>
    </div>
  );
}
