import { request } from '../api/request.ts';
import type { InService } from '../api/use-service-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import type { Schedule } from './schedule.ts';

/** Each is for the tenant that the row shows, or for all if it shows none. */
export function ScheduleActions({ schedule }: { schedule: InService<Schedule> }) {
  const { service, name, per, tenant, paused, pausedForTenant, suspended, muted } = schedule;
  const whom = per === 'platform' ? '' : ` for ${tenant ?? 'all tenants'}`;
  const isPaused = tenant === undefined ? paused : pausedForTenant === true;
  const action = (verb: string, done: string) => ({
    label: verb,
    name: `${verb} ${name}`,
    look: 'small',
    title: `${verb} ${name}${whom}?`,
    confirm: `${verb} schedule`,
    async run() {
      await request('POST', withQuery(path`/${service}/ops/schedules/${name}/${verb.toLowerCase()}`, { tenant }));
      return `${name} ${done}${whom}.`;
    },
  });
  return (
    <div className="row">
      <Action {...action('Run', 'is about to run')} offered={!suspended && !muted}>
        <p>It runs once more, beside its regular runs. Whatever it sends is sent again.</p>
      </Action>
      <Action {...action('Pause', 'is paused')} offered={!isPaused}>
        <p>No occurrence starts until it is resumed. A run that is under way ends.</p>
      </Action>
      <Action {...action('Resume', 'is resumed')} offered={isPaused}>
        <p>What it has missed is made up for, as far as the schedule says.</p>
      </Action>
    </div>
  );
}
