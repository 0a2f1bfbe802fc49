import { executionAsyncResource } from 'node:async_hooks';

const kept: object[] = [];

/**
 * Keeps one of the objects that `process.nextTick` makes. With none alive, V8 forgets their shape when it tidies an idle
 * process, and from then on builds each of them the slow way. A request makes several.
 */
export function keepTicksFast(): void {
  process.nextTick(() => (kept[0] ??= executionAsyncResource()));
}
