import { useState } from 'react';
import { ISOLATIONS, useDataSources, type Isolation, type Tenant } from '../api/control.ts';
import { Field, Options } from '../ui/field.tsx';
import { humanize } from '../ui/format.ts';

const MEANINGS: Record<Isolation, string> = {
  column: 'Rows in shared tables. The cheapest, for many small tenants.',
  schema: 'Its own tables, in a shared database.',
  database: 'Its own database in each service.',
};

interface Props {
  current?: Pick<Tenant, 'isolation' | 'datasource'>;
  mayStay?: boolean;
}

/** The fields `isolation` and `datasource`. The place that is `current` cannot be chosen, unless the tenant `mayStay`. */
export function PlacementFields({ current, mayStay }: Props) {
  const usable =
    useDataSources().data?.filter(({ takesTenants, status }) => takesTenants && status === 'healthy') ?? [];
  const [datasource, setDatasource] = useState(current?.datasource ?? '');
  const [chosen, choose] = useState(current?.isolation ?? 'column');
  const open = ISOLATIONS.filter((one) => mayStay || one !== current?.isolation || datasource !== current.datasource);
  const checked = open.includes(chosen) ? chosen : open[0];
  return (
    <>
      <fieldset>
        <legend>Isolation</legend>
        {ISOLATIONS.map((isolation) => (
          <label key={isolation} className="option">
            <input
              type="radio"
              name="isolation"
              value={isolation}
              checked={isolation === checked}
              disabled={!open.includes(isolation)}
              onChange={() => choose(isolation)}
            />
            <span>
              <strong>{humanize(isolation)}</strong>
              {isolation === current?.isolation && <span className="muted"> (now)</span>}
              <small className="muted">{MEANINGS[isolation]}</small>
            </span>
          </label>
        ))}
      </fieldset>
      <Field label="Datasource">
        {(control) => (
          <select
            {...control}
            name="datasource"
            value={datasource}
            onChange={({ target }) => setDatasource(target.value)}
          >
            <option value={current?.datasource ?? ''}>
              {current ? `${current.datasource} (now)` : 'The one with the fewest tenants'}
            </option>
            <Options of={usable.map(({ name }) => name).filter((name) => name !== current?.datasource)} />
          </select>
        )}
      </Field>
    </>
  );
}
