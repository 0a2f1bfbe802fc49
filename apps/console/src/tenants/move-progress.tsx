import { useQuery } from '@tanstack/react-query';
import type { Isolation, Tenant } from '../api/control.ts';
import { read } from '../api/read.ts';
import { problemOf, request } from '../api/request.ts';
import { PACE } from '../api/use-api.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { formatCount, formatSeconds } from '../ui/format.ts';
import { Card } from '../ui/page.tsx';
import { Failure, Notice } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Meter, Status, Time } from '../ui/values.tsx';

interface Place {
  isolation: Isolation;
  datasource: string;
}

interface ServiceMove {
  name: string;
  phase: string;
  rowsCopied: number;
  rowsTotal: number;
  pauseMs: number | null;
  error: string | null;
}

interface Move {
  state: 'copying' | 'switching' | 'cancelling' | 'done' | 'cancelled' | 'failed';
  from: Place;
  to: Place;
  failure: string | null;
  startedAt: string;
  endedAt: string | null;
  services: ServiceMove[];
}

const COPIED = ['verifying', 'ready', 'switching', 'done'];

const COLUMNS: Column<ServiceMove>[] = [
  { title: 'Service', cell: ({ name }) => name },
  {
    title: 'Phase',
    kind: 'prose',
    cell: ({ phase, error }) => (
      <>
        <Status is={phase} /> {error}
      </>
    ),
  },
  {
    title: 'Rows copied',
    cell: ({ name, phase, rowsCopied, rowsTotal }) => (
      <span className="row">
        <Meter
          label={`Progress in ${name}`}
          value={COPIED.includes(phase) ? 1 : rowsCopied / (rowsTotal || 1)}
          max={1}
        />
        {formatCount(rowsCopied)} of {formatCount(Math.max(rowsCopied, rowsTotal))}
      </span>
    ),
  },
  {
    title: 'Writes paused for',
    kind: 'number',
    cell: ({ pauseMs }) => (pauseMs === null ? undefined : formatSeconds(pauseMs / 1000)),
  },
];

const describe = ({ isolation, datasource }: Place) => `${isolation} on ${datasource}`;

/** The move under way, or else the last one. */
export function MoveProgress({ tenant: { id, status } }: { tenant: Tenant }) {
  const url = path`/control/tenants/${id}/move`;
  const { data: move, error } = useQuery({
    queryKey: ['move', id, status === 'moving'],
    queryFn: () => read<Move>(url),
    refetchInterval: status === 'moving' && PACE.watching,
    placeholderData: (before, query) => (query?.queryKey[1] === id ? before : undefined),
  });
  if (!move) return error && problemOf(error)?.status !== 404 && <Failure error={error} />;

  const note = (
    <>
      <Status is={error && !move.endedAt ? 'unknown' : move.state} />
      <span>
        From {describe(move.from)} to {describe(move.to)}, {move.endedAt ? 'ended' : 'begun'}{' '}
        <Time at={move.endedAt ?? move.startedAt} />
      </span>
    </>
  );
  const cancel = (
    <Action
      offered={!error && move.state === 'copying'}
      label="Cancel the move"
      look="small"
      title={`Cancel the move of ${id}?`}
      confirm="Stop and roll back"
      destructive
      run={() => request('DELETE', url).then(() => 'The move is being cancelled.')}
    >
      <p>The copy is dropped, and the tenant stays where it is. None of its data is lost.</p>
    </Action>
  );
  return (
    <Card title={move.endedAt ? 'Last move' : 'Move'} note={note} actions={cancel}>
      {move.failure && <Notice tone="bad">{move.failure}</Notice>}
      <Table label="Progress by service" columns={COLUMNS} rows={move.services} keyOf={({ name }) => name} />
    </Card>
  );
}
