import { randomBytes } from 'node:crypto';
import { chooseProvider } from './choose-provider.ts';
import { superuserUrl } from './postgres-setup.ts';
import { freePort } from './process/free-port.ts';
import { openServerFolder } from './process/server-folder.ts';
import type { ServerOptions } from './provider.ts';

export interface PostgresServerOptions extends ServerOptions {
  /** Makes it a streaming replica of another server from `startPostgres`, with the same roles and passwords. */
  replicaOf?: { adminUrl: string };
}

export interface PostgresServer {
  /** Logs in as the superuser. */
  readonly adminUrl: string;
  readonly port: number;
  /** Undefined while it is down, and for a container. */
  readonly pid: number | undefined;
  /** Ends it at once, with no checkpoint. `start()` then goes through crash recovery. */
  crash(): Promise<void>;
  /** A clean shutdown that keeps the data for `start()`. */
  shutDown(): Promise<void>;
  /** Starts it again, on the same port and with the same data. */
  start(): Promise<void>;
  /** Ends it for good, and deletes its data unless a `folder` was given. */
  stop(): Promise<void>;
}

/** Starts a PostgreSQL of the caller's own on 127.0.0.1. It is durable unless `settings` say otherwise. */
export async function startPostgres(options: PostgresServerOptions = {}): Promise<PostgresServer> {
  const provider = await chooseProvider();
  const primary = options.replicaOf && new URL(options.replicaOf.adminUrl);
  const folder = await openServerFolder(options.folder);
  try {
    const { port, password } = await folder.remember<{ port: number; password: string }>(async (previous) => ({
      port: await freePort(previous.port),
      password: primary?.password ?? previous.password ?? randomBytes(18).toString('hex'),
    }));
    const { path, temporary } = folder;
    const primaryPort = primary && Number(primary.port);
    const server = await provider.postgres({ ...options, folder: path, temporary, port, password, primaryPort });
    await server.start();
    return {
      adminUrl: superuserUrl(port, password),
      port,
      get pid() {
        return server.pid;
      },
      crash: () => server.kill(),
      shutDown: () => server.stop(),
      start: () => server.start(),
      async stop() {
        await (temporary ? server.kill() : server.stop());
        await folder.release();
      },
    };
  } catch (error) {
    await folder.release();
    throw error;
  }
}
