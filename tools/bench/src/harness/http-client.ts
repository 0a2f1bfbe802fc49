import { Pool } from 'undici';
import type { Bench } from './bench.ts';

/** By default a POST if there is a body. Resolves to the answer's text, and rejects unless it is a success. */
export type Send = (path: string, token: string, body?: string, method?: 'PATCH') => Promise<string>;

export function httpClient(bench: Bench, port: number): Send {
  const pool = new Pool(`http://127.0.0.1:${port}`, { connections: 64 });
  bench.onEnd(() => pool.destroy());
  return (path, token, body, method) =>
    new Promise((resolve, reject) => {
      const headers = ['authorization', `Bearer ${token}`, ...(body ? ['content-type', 'application/json'] : [])];
      let [status, text] = [0, ''];
      // With no streams, the client takes less of the cores that it shares with the servers.
      pool.dispatch(
        { method: method ?? (body ? 'POST' : 'GET'), path, headers, body },
        {
          onRequestStart() {},
          onResponseStart: (_, statusCode) => void (status = statusCode),
          onResponseData: (_, chunk) => void (text += chunk.toString()),
          onResponseEnd: () =>
            status < 300 ? resolve(text) : reject(new Error(`${path} answered ${status}: ${text}`)),
          onResponseError: (_, error) => reject(error),
        },
      );
    });
}
