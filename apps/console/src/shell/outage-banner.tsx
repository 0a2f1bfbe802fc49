import { Link } from 'wouter';
import { problemOf } from '../api/request.ts';
import { useProbes } from '../api/use-probes.ts';
import { useRunningServices } from '../overview/use-running-services.ts';
import { path } from '../routing/url.ts';
import { Notice } from '../ui/states.tsx';

/** Names what does not answer, above whatever page is open. `withServices` is off for those that name it themselves. */
export function OutageBanner({ withServices }: { withServices: boolean }) {
  const isCutOff = problemOf(useProbes().error)?.status === 0;
  const down = useRunningServices().data?.filter((service) => service.down && withServices) ?? [];
  if (!isCutOff && down.length === 0) return null;
  return (
    <div className="page outages">
      {isCutOff && (
        <Notice tone="bad">
          <strong>The gateway does not answer.</strong> What this page shows may be out of date.
        </Notice>
      )}
      {down.map(({ name }) => (
        <Notice key={name} tone="bad" action={<Link href={path`/services/${name}`}>See why</Link>}>
          <strong>{name} is down.</strong> Nothing can be read from it or changed in it.
        </Notice>
      ))}
    </div>
  );
}
