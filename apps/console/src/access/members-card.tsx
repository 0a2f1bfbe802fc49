import { useState } from 'react';
import { request } from '../api/request.ts';
import { usePages } from '../api/use-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Card } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { given, GRANT_COLUMNS } from './grant-fields.tsx';
import { AddMember, EditMember, type Member } from './member-dialog.tsx';

export function MembersCard({ tenant }: { tenant: string }) {
  const url = path`/control/tenants/${tenant}/members`;
  const [search, setSearch] = useState('');
  const members = usePages<Member>(withQuery(url, { search: given(search) }));

  const actions = (member: Member) => (
    <span className="row">
      <EditMember url={url} member={member} />
      <Action
        label="Remove"
        name={`Remove ${member.subject}`}
        look="small"
        title={`Remove ${member.subject}?`}
        confirm="Remove member"
        destructive
        run={() => request('DELETE', url + path`/${member.subject}`).then(() => `Removed ${member.subject}.`)}
      >
        <p>Their tokens and the invitations that they sent stop working. API keys that they made stay.</p>
      </Action>
    </span>
  );
  const columns: Column<Member>[] = [
    { title: 'Subject', cell: ({ subject }) => subject },
    { title: 'Email', cell: ({ email }) => email },
    ...GRANT_COLUMNS,
    { title: 'Actions', kind: 'actions', cell: actions },
  ];
  const tools = (
    <>
      <input
        type="search"
        aria-label="Search members"
        placeholder="Search"
        onChange={({ target }) => setSearch(target.value)}
      />
      <AddMember url={url} />
    </>
  );
  return (
    <Card title="Members" actions={tools}>
      <PagedTable
        label="Members"
        from={members}
        columns={columns}
        keyOf={({ subject }) => subject}
        empty={<Empty title={given(search) ? 'No member matches' : 'No members'} />}
      />
    </Card>
  );
}
