import type { ReactNode } from 'react';
import { problemOf } from '../api/request.ts';
import type { Reading } from '../api/use-api.ts';
import { Icon } from './icon.tsx';

const ICONS = { good: 'good', info: 'info', warn: 'alert', bad: 'alert' } as const;

interface NoticeProps {
  tone: keyof typeof ICONS;
  action?: ReactNode;
  children: ReactNode;
}

export function Notice({ tone, action, children }: NoticeProps) {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={ICONS[tone]} />
      <div className="grow">{children}</div>
      {action}
    </div>
  );
}

export function Failure({ error, action }: { error: Error; action?: ReactNode }) {
  const problem = problemOf(error);
  return (
    <Notice tone="bad" action={action}>
      {error.message}
      {problem && (
        <small>
          {problem.code}
          {problem.requestId && ` · request ${problem.requestId}`}
        </small>
      )}
    </Notice>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

/** Shows a read as loading, failed or done. When a later read fails, the last answer stays, marked as old. */
export function Loaded<Data>({ from, children }: { from: Reading<Data>; children: (data: Data) => ReactNode }) {
  const { data, error } = from;
  const retry = (
    <button type="button" className="small" onClick={() => void from.refetch()}>
      Try again
    </button>
  );
  if (error && (data === undefined || problemOf(error)?.status === 404))
    return <Failure error={error} action={retry} />;
  if (data === undefined) {
    return (
      <div className="skeleton" role="status" aria-label="Loading">
        <i />
        <i />
        <i />
      </div>
    );
  }
  return (
    <>
      {error && (
        <Notice tone="warn" action={retry}>
          <strong>This may be out of date.</strong> {error.message}
        </Notice>
      )}
      {children(data)}
    </>
  );
}
