/** What an entity needs to know of the contract that `defineChangeEvent` of `leasehold/messaging` returns. */
export interface ChangeEvent {
  /** The bounded context, which is named as the source of each message. */
  readonly context: string;
  /** The type of the messages. */
  readonly type: string;
  /** Their topic. */
  readonly topic: string;
  /** The version of the contract. */
  readonly version: number;
  /** The JSON schema of each field that is published. */
  readonly fields: Readonly<Record<string, unknown>>;
}
