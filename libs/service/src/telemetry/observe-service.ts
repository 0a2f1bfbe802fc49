import { shareWithDeadline } from '../host/share-with-deadline.ts';
import { DEADLINE_MS } from '../host/health.ts';
import type { ServiceContext } from '../service/define-service.ts';

const IS_READ_ONLY = `select where current_setting('transaction_read_only') = 'on'`;

/** Adds the health checks and the metrics of a service's database, messages, sagas and projections. */
export function observeService({ health, metrics, router, tenancy, messaging, sagas, events }: ServiceContext): void {
  // Two checks share one statement, since the gateway asks twice a second.
  const askHome = shareWithDeadline(() => tenancy.home.system.query(IS_READ_ONLY), DEADLINE_MS);
  health.add('database', {
    essential: true,
    async problems() {
      await askHome();
      return [];
    },
  });
  // Not essential: reads are served, and no other instance could do better.
  health.add('writes', {
    async problems() {
      // A database that cannot be reached is the other check's problem.
      const readOnly = await askHome().catch(() => undefined);
      return readOnly?.rowCount ? ['The home database is read-only. Promote the standby.'] : [];
    },
  });
  health.add('datasources', {
    problems: () =>
      router.health().flatMap(({ name, status, error }) => (status === 'sick' ? `${name}: ${error}` : [])),
  });
  // Not essential: while Kafka is away, requests are served and their messages wait in the outbox.
  const wentBack = () => messaging.recovery.pending().length > 0;
  health.add('kafka', { problems: () => (wentBack() ? [] : messaging.problems()) });
  health.add('recovery', { problems: () => (wentBack() ? messaging.problems() : []) });
  metrics.gauges(
    { rollbacks_unsettled: { help: 'Databases that have gone back, and wait for leasehold recover.' } },
    () => [{ name: 'rollbacks_unsettled', value: messaging.recovery.pending().length }],
  );

  const perServer = (help: string) => ({ help, labels: ['server'] });
  metrics.gauges(
    {
      pool_budget: perServer('The most connections that this instance may open.'),
      pool_open: perServer('Open connections.'),
      pool_busy: perServer('Connections in use.'),
      pool_waiting: perServer('Work that waits for a connection.'),
      pool_timeouts: perServer('Waits for a connection that timed out, since the start.'),
    },
    () =>
      router.stats().servers.flatMap((stats) =>
        (['budget', 'open', 'busy', 'waiting', 'timeouts'] as const).map((figure) => ({
          name: `pool_${figure}` as const,
          labels: { server: stats.server },
          value: stats[figure],
        })),
      ),
  );

  metrics.gauges({ datasource_sick: { help: '1 for a datasource that cannot be used.', labels: ['datasource'] } }, () =>
    router.health().map(({ name, status }) => ({
      name: 'datasource_sick',
      labels: { datasource: name },
      value: Number(status === 'sick'),
    })),
  );

  metrics.gauges(
    {
      outbox_size: { help: 'Messages that wait in the outboxes.' },
      outbox_age_seconds: { help: 'The age of the oldest message in any outbox.' },
      outbox_topic_refused: { help: '1 for a topic whose messages wait because Kafka refuses it.', labels: ['topic'] },
      consumer_lag: { help: "Messages in this instance's partitions that are not yet handled.", labels: ['topic'] },
      messages_handled: { help: 'Messages that this instance has handled, since the start.' },
      messages_parked: { help: 'Messages that need an operator.' },
      messages_retrying: { help: 'Messages that wait for another attempt.' },
      messages_dropped: { help: 'Messages of deleted or restored tenants that were dropped, since the start.' },
    },
    async () => {
      const { outbox, refusedTopics, lag, parked, retrying, totals } = await messaging.stats();
      return [
        { name: 'outbox_size', value: outbox.size },
        { name: 'outbox_age_seconds', value: outbox.oldestAgeSeconds },
        { name: 'messages_handled', value: totals.handled },
        { name: 'messages_parked', value: parked },
        { name: 'messages_retrying', value: retrying },
        { name: 'messages_dropped', value: totals.dropped },
        ...refusedTopics.map((topic) => ({ name: 'outbox_topic_refused' as const, labels: { topic }, value: 1 })),
        ...Object.entries(lag).map(([topic, value]) => ({ name: 'consumer_lag' as const, labels: { topic }, value })),
      ];
    },
  );

  metrics.gauges(
    {
      sagas_running: { help: 'Sagas that go forward.' },
      sagas_waiting: { help: 'Sagas that wait for a signal, an event or an instant.' },
      sagas_compensating: { help: 'Sagas that are being undone.' },
      sagas_stuck: { help: 'Sagas that need an operator.' },
      sagas_unknown_version: { help: 'Sagas that wait because this instance lacks their definition.' },
      sagas_oldest_seconds: { help: 'The age of the oldest saga that has not ended and does not wait.' },
    },
    async () => {
      const stats = await sagas.stats();
      return [
        { name: 'sagas_running', value: stats.running },
        { name: 'sagas_waiting', value: stats.waiting },
        { name: 'sagas_compensating', value: stats.compensating },
        { name: 'sagas_stuck', value: stats.stuck },
        { name: 'sagas_unknown_version', value: stats.unknownVersion },
        { name: 'sagas_oldest_seconds', value: stats.oldestSeconds },
      ];
    },
  );

  metrics.gauges(
    { projection_delay_seconds: { help: 'How long the latest applied event had waited.', labels: ['projection'] } },
    () =>
      Object.entries(events.stats().projections).map(([projection, { delaySeconds }]) => ({
        name: 'projection_delay_seconds',
        labels: { projection },
        value: delaySeconds,
      })),
  );
}
