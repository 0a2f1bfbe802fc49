import { Json } from '../ui/values.tsx';
import type { SettingVersion } from './setting.ts';

/** Versions of one layer side by side, under their titles. */
export function CompareValues({ of }: { of: Record<string, SettingVersion | undefined> }) {
  return (
    <div className="form-grid pairs">
      {Object.entries(of).map(([title, version]) => (
        <div key={title} className="field">
          <h3>{title}</h3>
          {version && !version.removed ? (
            <Json label={title} value={version.value} />
          ) : (
            <p className="muted">No value</p>
          )}
        </div>
      ))}
    </div>
  );
}
