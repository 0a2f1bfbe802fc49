import { useState } from 'react';
import { read } from '../api/read.ts';
import { request } from '../api/request.ts';
import type { ListPage } from '../api/use-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import { Action, Dialog } from '../ui/dialog.tsx';
import { fieldError } from '../ui/faults.ts';
import type { FormValues } from '../ui/field.tsx';
import { given, GrantFields, grantOf, grantTexts, TextField, type Grant } from './grant-fields.tsx';

export interface Member extends Grant {
  subject: string;
  email: string | null;
  issuer: string | null;
}

/** `url` is that of the tenant's members. */
async function findMember(url: string, subject: string): Promise<Member | undefined> {
  let cursor: string | null = null;
  do {
    const page: ListPage<Member> = await read(withQuery(url, { search: subject, limit: 1000, cursor }));
    const member = page.items.find((each) => each.subject === subject);
    if (member) return member;
    cursor = page.nextCursor;
  } while (cursor);
  return undefined;
}

async function putMember(url: string, subject: string, values: FormValues): Promise<string> {
  const body = { ...grantOf(values), email: given(values.email), issuer: given(values.issuer) };
  await request('PUT', url + path`/${subject}`, { body });
  return `Saved ${subject}.`;
}

const textsOf = (member: Member): FormValues => ({
  ...grantTexts(member),
  email: member.email ?? '',
  issuer: member.issuer ?? '',
});

export function AddMember({ url }: { url: string }) {
  async function add(values: FormValues): Promise<string> {
    const subject = given(values.subject);
    if (subject === undefined) throw fieldError('subject', 'must not be blank.');
    if (await findMember(url, subject)) throw fieldError('subject', 'is a member already: edit them in the list.');
    return putMember(url, subject, values);
  }
  return (
    <Action label="Add member" title="Add a member" confirm="Save member" run={add}>
      <TextField label="Subject" name="subject" hint="What the identity provider calls them." required />
      <MemberFields />
    </Action>
  );
}

export function EditMember({ url, member }: { url: string; member: Member }) {
  const [opened, setOpened] = useState<Member>();
  const { subject } = member;

  /** The API replaces a member whole, so what was not edited is read anew: a role that was taken away must stay away. */
  async function save(shown: Member, values: FormValues): Promise<string> {
    const now = await findMember(url, subject);
    if (!now) throw new Error(`${subject} has been removed meanwhile. Add them anew if that was a mistake.`);
    const edits = Object.entries(values).filter(([field, text]) => text !== textsOf(shown)[field]);
    return putMember(url, subject, { ...textsOf(now), ...Object.fromEntries(edits) });
  }
  return (
    <>
      <button className="small" aria-label={`Edit ${subject}`} onClick={() => setOpened(member)}>
        Edit
      </button>
      {opened && (
        <Dialog
          title={`Member ${subject}`}
          confirm="Save member"
          run={(values) => save(opened, values)}
          onClose={() => setOpened(undefined)}
        >
          <MemberFields member={opened} />
        </Dialog>
      )}
    </>
  );
}

function MemberFields({ member }: { member?: Member }) {
  return (
    <>
      <TextField label="Email" name="email" value={member?.email} />
      <GrantFields grant={member} />
      <TextField
        label="Issuer"
        name="issuer"
        hint="Only where you have several identity providers."
        value={member?.issuer}
      />
    </>
  );
}
