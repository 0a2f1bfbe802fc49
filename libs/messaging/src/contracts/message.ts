/** What a handler knows about a message besides its data. */
export interface Message {
  /** Unique together with `source`, and the same in every delivery. */
  readonly id: string;
  readonly type: string;
  readonly version: number;
  /** The key that orders it within its tenant; the id, if it was published without one. */
  readonly key: string;
  readonly tenant: string;
  /** The service that published it. */
  readonly source: string;
  readonly time: Date;
  /** The publisher's own headers. */
  readonly headers: Readonly<Record<string, string>>;
  /** Shared by all messages that follow from one request; the id, if nothing came before. */
  readonly correlationId: string;
  readonly causationId: string | undefined;
  /** Who was acting when it was published. */
  readonly actor: string | undefined;
}
