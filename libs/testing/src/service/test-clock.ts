import { isDeepStrictEqual } from 'node:util';
import { toMilliseconds, type Duration } from 'leasehold/core';
import type { ServiceContext } from 'leasehold/service';
import { backOff } from '#core-internal';
import { testingError } from '../errors.ts';

const UNTIL_IDLE = { initial: 5, max: 100, timeout: 45_000 };

/**
 * The time by which delayed messages, schedules and sagas' timers fire in a test platform. It runs as the real clock does, and the
 * test moves it ahead. `Date`, PostgreSQL's `now()` and the expiry of tokens stay real.
 */
export interface TestClock {
  /** The same as `now` in each service's context. */
  now(): Date;
  /**
   * Moves the clock from one timer to the next, and waits at each until the running services have handled all messages.
   * So timers fire in order, also those that other timers set, and their effects are committed when this resolves.
   * `advance(0)` only waits. Throws `test-platform-busy` if messages still flow after 45 real seconds at one timer.
   */
  advance(duration: Duration): Promise<void>;
  /** As `advance`, up to an instant. Throws `test-clock-invalid` if that is past. */
  advanceTo(instant: Date): Promise<void>;
}

export function createTestClock(
  services: readonly Pick<ServiceContext, 'messaging' | 'schedules'>[],
): TestClock & { offset: () => number } {
  let offset = 0;
  const now = () => Date.now() + offset;
  const running = () => services.map(({ messaging }) => messaging.pendingWork).filter((work) => !work.isStopped());

  /** The ends of all partitions, or the name of one with a message that its service has not dealt with. */
  async function drainedEnds(): Promise<number[] | string> {
    const partitions = (await Promise.all(running().map((work) => work.partitions()))).flat();
    const drained = new Set(partitions.filter(({ position, end }) => position >= end).map(({ name }) => name));
    return partitions.find(({ name }) => !drained.has(name))?.name ?? partitions.map(({ end }) => end);
  }

  /**
   * Waits until no message is on its way, and tells when the next timer is due. Messages pass between the databases and
   * Kafka, so the databases must be idle between two moments at which Kafka is drained and equally long.
   */
  async function untilIdle(): Promise<number> {
    const again = backOff(UNTIL_IDLE);
    for (;;) {
      for (const { messaging, schedules } of services)
        if (!messaging.pendingWork.isStopped()) await schedules.settled();
      const ends = await drainedEnds();
      if (typeof ends !== 'string') {
        const next = Math.min(...(await Promise.all(running().map((work) => work.nextWorkAt()))));
        if (next > now() && isDeepStrictEqual(ends, await drainedEnds())) return next;
      }
      if (await again()) continue;
      const where = typeof ends === 'string' ? `the consumer "${ends}"` : 'an outbox, or a handler that is retried';
      throw testingError('test-platform-busy', `The clock waits for ${where}. Let blocked handlers end first.`);
    }
  }

  async function runUntil(target: number): Promise<void> {
    for (let next = 0; next <= target;) {
      next = await untilIdle();
      offset = Math.max(offset, Math.ceil(Math.min(next, target)) - Date.now());
      for (const work of running()) work.wake();
    }
  }

  return {
    offset: () => offset,
    now: () => new Date(now()),
    advance: async (duration) => runUntil(now() + toMilliseconds(duration)),
    async advanceTo(instant) {
      if (instant instanceof Date && instant.getTime() >= now()) return runUntil(instant.getTime());
      throw testingError('test-clock-invalid', `The clock is at ${new Date(now()).toISOString()}. Give a later Date.`);
    },
  };
}
