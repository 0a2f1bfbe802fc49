import { setTimeout as sleep } from 'node:timers/promises';
import { mapConcurrent } from 'leasehold/core';
import { prepared, type Transaction } from 'leasehold/datasource';
import { defineCommand } from 'leasehold/messaging';
import { defineService, openService, startService } from 'leasehold/service';
import { p, PLATFORM_TENANT, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import Type from 'typebox';
import type { Bench } from '../harness/bench.ts';
import { timed } from '../harness/timed.ts';
import { until } from './messaging/rig.ts';

const DAY_MS = 86_400_000;
const Bill = tenantEntity({ name: 'Bill', properties: { kind: p.text() } });
const WRITE = prepared('insert into bill (kind) values ($1)');
const command = (name: string) => defineCommand({ context: 'desk', name, version: 1, schema: Type.Object({}) });
const [Plain, Ping] = [command('plain'), command('ping')];

/** Midnight for many column tenants, in one instance whose clock the suite sets. Each run inserts a row. */
export default async function (bench: Bench): Promise<void> {
  const tenants = bench.size(10_000, 1000);
  const window = tenants * 10;
  const [{ adminUrl }, { brokers }] = await Promise.all([bench.postgres(), bench.kafka()]);
  Object.assign(process.env, { LEASEHOLD_TEST_POSTGRES_URL: adminUrl, LEASEHOLD_TEST_KAFKA_BROKERS: brokers.join() });
  const platform = await createTestPlatform({ LEASEHOLD_KAFKA_PARTITIONS: '6' });
  const env = await platform.environment('desk');

  const done = { run: 0, plain: 0, ping: 0 };
  const write = (kind: keyof typeof done, tx: Transaction) => {
    tx.defer(WRITE, [kind]);
    tx.afterCommit(() => void done[kind]++);
  };
  const desk = defineService({
    name: 'desk',
    entities: [Bill],
    migrations: 'from-entities',
    setup({ schedules, messaging }) {
      schedules.add({ name: 'bill', cron: '@daily' }, (_occurrence, tx) => write('run', tx));
      messaging.subscribe(Plain, (_data, _message, tx) => write('plain', tx));
      messaging.subscribe(Ping, (_data, _message, tx) => write('ping', tx));
    },
  });
  const opened = await openService(desk, { env });
  await opened.tenancy.migrate();
  // The rows that provisioning a column tenant writes, in bulk.
  const seed = `
    insert into leasehold.tenants (id, isolation, status, datasource, schema_name)
      select 't' || n, 'column', 'active', 'home', 'public' from generate_series(1, ${tenants}) n;
    insert into leasehold.residents select id, schema_name from leasehold.tenants;
    analyze leasehold.residents`;
  await opened.router.at({ datasource: 'home', login: 'owner' }).session((session) => session.script(seed));
  await opened.close();

  const midnight = (Math.floor(Date.now() / DAY_MS) + 2) * DAY_MS;
  let clock = () => midnight - DAY_MS / 2;
  const service = await startService(desk, { env, clockOffset: () => clock() - Date.now() });
  bench.onEnd(() => service.stop());
  const { tenancy, messaging, outbox } = service;
  const ask = async (sql: string, ...values: unknown[]) =>
    Number((await tenancy.home.system.query<{ n: string }>(sql, values)).rows[0]!.n);
  const dueBy = (instant: number) =>
    ask(`select count(*) as n from leasehold.delayed_messages where due_at <= $1`, new Date(instant));
  const setClock = (to: () => number) => ((clock = to), messaging.pendingWork.wake());

  const enrolment = await seconds(() => service.schedules.settled());
  bench.figure(`Setting the first timers of ${tenants.toLocaleString('en')} tenants`, enrolment, 's');
  const busiest = `select max(n) as n from (
    select count(*) as n from leasehold.delayed_messages group by date_trunc('second', due_at)) seconds`;
  bench.figure('Runs that fall due in the busiest second', await ask(busiest), 'runs', { atMost: 150 });
  await until(() => messaging.ready());

  async function ping(): Promise<number> {
    const expected = done.ping + 1;
    const send = () => withTenant(PLATFORM_TENANT, () => outbox.publish(Ping, {}));
    return 1000 * (await seconds(() => send().then(() => until(() => done.ping === expected))));
  }
  async function pingFor(milliseconds: number): Promise<number[]> {
    const times = [];
    for (const end = Date.now() + milliseconds; Date.now() < end; await sleep(50)) times.push(await ping());
    return times;
  }
  await ping();

  // Most of the window is taken in bursts, which tell how much faster than the spread an instance can be.
  // The clock stays between the instants at which the schedule's timers are due.
  let now = midnight - 100;
  const share = window / 5;
  async function burst(to: number): Promise<number> {
    const [before, count] = [done.run, await dueBy((now = to))];
    setClock(() => to);
    return count / (await seconds(() => until(() => done.run >= before + count)));
  }
  await bench.compare({
    name: `${(tenants / 5).toLocaleString('en')} tenants due at once`,
    unit: 'tenants/s',
    rounds: 3,
    contenders: {
      'a delayed message': {
        async round() {
          const ids = Array.from({ length: tenants / 5 }, (_, at) => `t${at + 1}`);
          // Any instant before the next timer would pass while they are being written.
          const at = new Date(midnight + 10 * DAY_MS);
          await mapConcurrent(ids, 16, (id) => withTenant(id, () => outbox.publish(Plain, {}, { at })));
          const [before, due] = [done.plain, 'update leasehold.delayed_messages set due_at = $2 where due_at = $1'];
          const took = await seconds(async () => {
            await tenancy.home.system.query(due, [at, new Date(now)]);
            setClock(() => now);
            await until(() => done.plain >= before + ids.length);
          });
          return ids.length / took;
        },
      },
      'an occurrence': { round: () => burst(now + share) },
    },
    // An occurrence is two messages, and sets the next timer.
    targets: { 'an occurrence': 0.25 },
  });

  bench.latency('Another message, with nothing due', await pingFor(bench.size(3000, 1000)));
  const [from, began] = [now, Date.now()];
  setClock(() => from + Date.now() - began);
  const beside = await pingFor(midnight + window - from);
  await until(() => done.run >= tenants);
  bench.latency('Another message, during the spread', beside);
  bench.figure('The last run ends after the window', Math.max(clock() - midnight - window, 0), 'ms', { atMost: 2000 });
  const notOnce = `select count(*) as n from leasehold.tenants
    left join (select tenant_id as id, count(*) from public.bill where kind = 'run' group by 1) runs using (id)
    where count is distinct from 1`;
  bench.figure('Tenants with no run, or several', await ask(notOnce), 'tenants', { atMost: 0 });

  await sleep(1000);
  const [cpu, idleMs] = [process.cpuUsage(), bench.size(6000, 2000)];
  await sleep(idleMs);
  const { user, system } = process.cpuUsage(cpu);
  bench.figure('CPU until the next occurrence', (user + system) / 10 / idleMs, '% of a core');
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  return (await timed(work)) / 1000;
}
