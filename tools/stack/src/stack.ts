import type { KafkaCluster, PostgresServer } from 'leasehold/testing';

export interface StackOptions {
  /** Keeps everything between runs. Without it the stack is temporary, and `stop()` deletes its files and databases. */
  dataDir?: string;
  /** The gateway's port on 127.0.0.1. The default is a free one. */
  port?: number;
  /** Processes for each service but the gateway: one number for all, or a number by name. The default is 1. */
  instances?: number | Readonly<Record<string, number>>;
  kafkaBrokers?: 1 | 3;
  /** Servers to use instead of starting them. Databases, roles and topics then get a prefix of this stack's own. */
  postgresUrl?: string;
  kafka?: readonly string[];
  /** Creates the sample tenants and bookings, once for each data folder. */
  samples?: boolean;
  /** Added to the environment of every service. */
  env?: Readonly<Record<string, string>>;
  /** Where services are looked for. The default is `apps` in the working folder. */
  appsDir?: string;
  /** Restarts a service when its source changes. */
  watch?: boolean;
  /** Gives up a start that is under way, and stops what it has started. */
  signal?: AbortSignal;
  onProgress?: (line: string) => void;
}

/** What `stack.json` holds. A pid is that of the last process that became ready. */
export interface StackInfo {
  url: string;
  operatorToken: string;
  kafka: string[];
  /** `url` and `pid` are those of the first instance. */
  services: Record<
    string,
    { url: string; pid?: number; databaseUrl?: string; instances: { url: string; pid?: number }[] }
  >;
  servers: { postgres: { pid?: number }; kafka: { pid?: number; pids?: (number | undefined)[] } };
}

/** One process of a service. If it dies in any other way than through `kill` or `stop`, it is started again. */
export interface ServiceInstance {
  readonly name: string;
  readonly url: string;
  readonly pid: number | undefined;
  readonly logFile: string;
  /** As `kill -9`. It stays down until `start()`. */
  kill(): Promise<void>;
  /** A clean shutdown. It stays down until `start()`. */
  stop(): Promise<void>;
  /** Resolves when it is ready. */
  start(): Promise<void>;
}

export interface Stack {
  readonly url: string;
  readonly operatorToken: string;
  readonly dataDir: string;
  /** Logs in to PostgreSQL as the user who made the databases. */
  readonly adminUrl: string;
  readonly topicPrefix: string;
  /** Undefined for a given server. One that is ended through these stays down until its `start()`. */
  readonly postgres: PostgresServer | undefined;
  readonly kafka: KafkaCluster | undefined;
  info(): StackInfo;
  /** `index` counts from 0. */
  service(name: string, index?: number): ServiceInstance;
  stop(): Promise<void>;
}
