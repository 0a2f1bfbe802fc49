import { Link } from 'wouter';
import { usePages } from '../api/use-pages.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { Related } from '../search/related.tsx';
import { TextFilter } from '../ui/filters.tsx';
import { Instant } from '../ui/instant.tsx';
import { Card } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { PagedTable, ShowMore, type Column } from '../ui/table.tsx';
import { Json, Time } from '../ui/values.tsx';
import { streamsLink, type Visit } from './visit.ts';

interface Stream {
  stream: string;
  streamId: string;
  version: number;
  updatedAt: string;
}

interface StoredEvent {
  version: number;
  type: string;
  data: unknown;
  actor: string | null;
  recordedAt: string;
}

/** Each read is audited, so none is made on a timer. A header holds only ASCII, and services decode the rest. */
const audited = ({ reason }: Visit) => ({
  every: false as const,
  headers: {
    'x-access-reason': reason.toWellFormed().replace(/[^ -~]+/g, encodeURIComponent),
  },
});

export function StreamList({ visit }: { visit: Visit }) {
  const service = usePathPart('service');
  const [{ stream: kind = '', id = '' }] = useQueryString();
  const url = withQuery(path`/${service}/ops/tenants/${visit.tenant}/streams`, { stream: kind.trim() });
  const streams = usePages<Stream>(url, audited(visit));
  const linkTo = ({ stream, streamId }: Pick<Stream, 'stream' | 'streamId'>) =>
    streamsLink(visit.tenant, service) + path`/${stream}/${streamId}`;
  const columns: Column<Stream>[] = [
    { title: 'Id', cell: (row) => <Link href={linkTo(row)}>{row.streamId}</Link> },
    { title: 'Stream', cell: ({ stream }) => stream },
    { title: 'Events', kind: 'number', cell: ({ version }) => version },
    { title: 'Last event', cell: ({ updatedAt }) => <Time at={updatedAt} /> },
  ];
  const wanted = { stream: kind.trim() || (streams.data?.[0]?.stream ?? ''), streamId: id.trim() };
  const empty = (
    <Empty title="No event streams">
      This tenant has none {kind ? 'of this name ' : ''}in {service}.
    </Empty>
  );
  return (
    <Card title={`Event streams in ${service}`}>
      <div className="toolbar">
        <TextFilter name="stream" label="Stream name" />
        <TextFilter name="id" label="Go to an id" />
        {wanted.stream && wanted.streamId && (
          <Link className="button" href={linkTo(wanted)}>
            Open this {wanted.stream}
          </Link>
        )}
      </div>
      <PagedTable label="Streams" from={streams} columns={columns} keyOf={linkTo} empty={empty} />
    </Card>
  );
}

export function StreamEvents({ visit }: { visit: Visit }) {
  const [service, stream, id] = [usePathPart('service'), usePathPart('stream'), usePathPart('id')];
  const url = path`/${service}/ops/tenants/${visit.tenant}/streams/${stream}/${id}`;
  const events = usePages<StoredEvent>(url, audited(visit));
  const refresh = (
    <button className="small" onClick={() => void events.refetch()}>
      Read again
    </button>
  );
  return (
    <div className="stack">
      <Card title={`${stream} ${id}`} note="Personal fields show as null" actions={refresh}>
        <Loaded from={events}>
          {(items) =>
            items.length === 0 ? (
              <Empty title="This stream has no events" />
            ) : (
              <ol className="timeline">
                {items.map(({ version, type, data, actor, recordedAt }) => (
                  <li key={version} className="plain">
                    <div className="grow">
                      <div className="row">
                        <strong>{type}</strong>
                        <span className="muted grow">
                          version {version}
                          {actor && ` · by ${actor}`}
                        </span>
                        <Instant at={recordedAt} />
                      </div>
                      <Json label={`Data of version ${version}`} value={data} />
                    </div>
                  </li>
                ))}
              </ol>
            )
          }
        </Loaded>
        <ShowMore of={events} />
      </Card>
      <Related id={id} tenant={visit.tenant} />
    </div>
  );
}
