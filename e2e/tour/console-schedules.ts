import { expect, it } from 'vitest';
import { eventually } from '../support/api.ts';
import { useConsole } from '../support/console.ts';
import { platform } from './platform.ts';

const ui = useConsole(platform);
const NAME = 'maintenance-reminders';
const view = (query = '') => platform.operator.get(`/inventory/ops/schedules/${NAME}${query}`);

it('runs and pauses a schedule for one tenant, and names a time zone that is misspelt', async () => {
  await platform.createTenant('clocky', 'column');
  await platform.operator.send('PUT', '/control/settings/inventory.time-zone?tenant=clocky', { value: 'Tokio' });
  await eventually(async () => expect((await view()).problems).toHaveLength(1));
  await ui.open('/');
  await ui.section('Schedules');
  await ui.see('clocky: "Tokio" is no IANA time zone');
  await ui.picture('schedules');

  await ui.open('/schedules?tenant=clocky');
  await ui.act(`Run ${NAME}`, 'Run schedule');
  await eventually(async () => expect((await view('?tenant=clocky')).lastRunAt).toEqual(expect.any(String)));
  await ui.act(`Pause ${NAME}`, 'Pause schedule');
  await ui.button(`Resume ${NAME}`).waitFor();
  expect(await view('?tenant=clocky')).toMatchObject({ paused: false, pausedForTenant: true, nextRunAt: null });
  await ui.act(`Resume ${NAME}`, 'Resume schedule');
  await ui.button(`Pause ${NAME}`).waitFor();
  await platform.operator.send('DELETE', '/control/tenants/clocky');
  await eventually(async () =>
    expect((await platform.operator.send('GET', '/control/tenants/clocky')).status).toBe(404),
  );
});
