import { AsyncLocalStorage } from 'node:async_hooks';
import { depthOf, frames } from '../transaction/frame.ts';

const MAX_TOKEN_LENGTH = 2048;
const TOKEN_PART = /^([\w.-]+)=(\d{1,20})$/;

/** How far one datasource's WAL must be replayed for a caller to see its own writes. The primary is asked only on demand. */
export class WriteMark {
  position = 0n;
  #ask: ((depth: number) => Promise<bigint>) | undefined;
  #writes = 0;
  #covered = 0;

  note(ask: (depth: number) => Promise<bigint>): void {
    this.#ask = ask;
    this.#writes++;
  }

  async resolve(depth: number): Promise<bigint> {
    const writes = this.#writes;
    if (writes === this.#covered) return this.position;
    const position = await this.#ask!(depth);
    if (position > this.position) this.position = position;
    this.#covered = Math.max(this.#covered, writes);
    return this.position;
  }
}

/** The writes of one request or job, by datasource. */
export class WriteScope {
  readonly marks: Map<string, WriteMark>;
  /** No replica may be used. */
  readonly pinned: boolean;

  constructor(marks: Map<string, WriteMark>, pinned: boolean) {
    this.marks = marks;
    this.pinned = pinned;
  }

  markOf(datasource: string): WriteMark {
    return this.marks.get(datasource) ?? this.marks.set(datasource, new WriteMark()).get(datasource)!;
  }

  async token(): Promise<string> {
    const depth = depthOf(frames.getStore());
    const parts = [...this.marks].map(async ([datasource, mark]) => `${datasource}=${await mark.resolve(depth)}`);
    return (await Promise.all(parts)).join(',');
  }
}

const scopes = new AsyncLocalStorage<WriteScope>();

export function currentWrites(): WriteScope | undefined {
  return scopes.getStore();
}

/**
 * Narrows read-your-writes from the whole process to `work` and the writes that `token` stands for, so that other
 * callers' writes do not keep it off the replicas. A token that cannot be read keeps all reads on the primary.
 */
export function withReadYourWrites<T>(token: string | undefined, work: (scope: { token(): Promise<string> }) => T): T {
  const outer = scopes.getStore();
  const parts = token?.trim() ? token.slice(0, MAX_TOKEN_LENGTH).split(',') : [];
  const matches = parts.map((part) => TOKEN_PART.exec(part.trim()));
  const unreadable = matches.includes(null) || (token?.length ?? 0) > MAX_TOKEN_LENGTH;
  const scope = new WriteScope(outer?.marks ?? new Map<string, WriteMark>(), unreadable || outer?.pinned === true);
  for (const match of unreadable ? [] : matches) {
    const [mark, position] = [scope.markOf(match![1]!), BigInt(match![2]!)];
    if (position > mark.position) mark.position = position;
  }
  return scopes.run(scope, work, scope);
}

/** Keeps the reads of `work` off the replicas. */
export function withoutReplicas<T>(work: () => T): T {
  return scopes.run(new WriteScope(scopes.getStore()?.marks ?? new Map<string, WriteMark>(), true), work);
}
