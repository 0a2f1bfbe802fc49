/** Where and as whom a piece of work runs. Reuse one frozen object: what is derived from it is cached by identity. */
export interface Target {
  readonly source: string;
  /** Another database on the source's server. It needs no registration, and shares the server's budget. */
  readonly database?: string;
  /** One of the source's extra `logins`. The default is the URL's user. */
  readonly login?: string;
  /** PostgreSQL settings, made for one transaction only and sent in the same round trip as its first statement. */
  readonly settings?: Readonly<Record<string, string>>;
}
