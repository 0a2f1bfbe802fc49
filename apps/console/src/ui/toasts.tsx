import { useSyncExternalStore } from 'react';
import { Icon } from './icon.tsx';

const SHOWN_MS = 5000;
let message: string | undefined;
let timer: number | undefined;
let onChange: (() => void) | undefined;

/** Says that an action has succeeded. Failures are shown where the action was asked for, and stay. */
export function toast(text: string | undefined): void {
  message = text;
  clearTimeout(timer);
  if (text !== undefined) timer = setTimeout(() => toast(undefined), SHOWN_MS);
  onChange?.();
}

function subscribe(listener: () => void) {
  onChange = listener;
  return () => (onChange = undefined);
}

export function Toasts() {
  const text = useSyncExternalStore(subscribe, () => message);
  return (
    <div className="toasts" role="status">
      {text && (
        <div>
          <Icon name="good" />
          {text}
        </div>
      )}
    </div>
  );
}
