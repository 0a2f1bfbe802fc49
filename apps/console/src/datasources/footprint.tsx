import { useServices } from '../api/control.ts';
import { read } from '../api/read.ts';
import { useEachService } from '../api/use-each-service.ts';
import { path } from '../routing/url.ts';
import { Notice } from '../ui/states.tsx';
import { Unanswered } from '../ui/unanswered.tsx';
import { Code } from '../ui/values.tsx';

interface Kept {
  databases: string[];
  roles: string[];
  checked: boolean;
}

/** The databases and roles that stay on a datasource's server when it is removed. */
export function Footprint({ datasource }: { datasource: string }) {
  const services = useServices().data?.flatMap(({ name, keepsTenants }) => (keepsTenants ? name : []));
  const { answers, unanswered } = useEachService(services, {
    key: ['footprint', datasource],
    read: (service, signal) => read<Kept>(path`/${service}/ops/datasources/${datasource}/footprint`, { signal }),
    // Once it is removed, the services no longer know.
    keptFor: Infinity,
  });
  if (!answers) return <p className="muted">Asking the services what they keep there…</p>;
  const list = (kind: 'databases' | 'roles') => answers.flatMap(({ answer }) => answer[kind]).join('\n');
  const [databases, roles] = [list('databases'), list('roles')];
  return (
    <>
      <Unanswered services={unanswered} />
      {answers.some(({ answer }) => !answer.checked) && (
        <Notice tone="warn">
          The server could not be asked, so some of these may not exist. Old copies of tenants may stay too.
        </Notice>
      )}
      {databases && <p>These databases stay on the server, until you drop them:</p>}
      {databases && <Code label="Databases that stay">{databases}</Code>}
      {roles && <p>These roles stay, and can still log in:</p>}
      {roles && <Code label="Roles that stay">{roles}</Code>}
      {!databases && !roles && unanswered.length === 0 && <p>No service has made a database or a role there.</p>}
    </>
  );
}
